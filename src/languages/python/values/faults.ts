import type { Failure } from '../../../contracts/results.js';
import type { Fault } from '../../../contracts/values.js';

export function faultsOf({ type, message }: Failure): Fault[] {
  // gettext and IPython put their names among the built-in ones, where the application has set them up.
  if (type === 'NameError')
    return /name '(_|N_|n?gettext|get_ipython|display)'/.test(message) ? [] : ['slip'];
  if (type === 'UnboundLocalError') return ['unhandled', 'no-items'];
  if (type === 'KeyError' || message.includes('NoneType')) return ['unhandled'];
  if (type === 'AttributeError') return message.includes("module '") ? ['likely-slip'] : [];
  const lacksItems = /^(IndexError|ZeroDivisionError|StopIteration|RecursionError|StatisticsError)$/.test(
    type ?? '',
  );
  return lacksItems || /empty (sequence|iterable)|argument is empty|not enough values/.test(message)
    ? ['no-items']
    : [];
}
