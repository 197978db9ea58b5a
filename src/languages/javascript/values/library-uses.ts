import type { Shape } from '../../../contracts/values.js';
import {
  boolean,
  callbackOf,
  file,
  folder,
  integer,
  listOf,
  mapOf,
  number,
  string,
  tableOf,
  unknown,
} from '../../common/values/shapes.js';
import { date } from './library-types.js';

/** What has a method of this name. */
export const receivers = tableOf<Shape | 'sequence' | 'anything'>([
  [
    `charAt charCodeAt codePointAt endsWith localeCompare match matchAll normalize padEnd padStart repeat
     replace replaceAll search split startsWith substr substring toLowerCase toUpperCase toLocaleLowerCase
     toLocaleUpperCase trim trimEnd trimStart`,
    string,
  ],
  [
    `every fill filter find findIndex findLast flat flatMap forEach join map pop push reduce reduceRight
     reverse shift some sort splice toReversed toSorted unshift`,
    listOf(),
  ],
  ['toFixed toPrecision toExponential', number],
  ['getTime getFullYear getMonth getDate getDay getHours getUTCFullYear getUTCDay toISOString', date],
  ['has get', { kind: 'map', form: 'map', key: string, value: unknown }],
  ['hasOwnProperty', mapOf()],
  ['call apply bind', callbackOf(1)],
  ['at concat includes indexOf lastIndexOf slice', 'sequence'],
  ['toString valueOf toLocaleString', 'anything'],
]);

/** As they are called on `fs`, and as they are imported from it. */
const fileFunctions = (names: string) => names.replace(/\w+/g, '$& $&Sync .$& .$&Sync');

/** What a function, or a method (`.name`) of anything, takes first. */
export const firstArguments = tableOf<Shape>([
  ['isNaN isFinite Number.isInteger Number.isFinite Number.isNaN', number],
  ['Array .repeat .padStart .padEnd .toFixed .charAt .charCodeAt .slice .substring .substr .splice', integer],
  ['parseInt parseFloat JSON.parse RegExp encodeURIComponent decodeURIComponent', string],
  ['.test .exec .split .join .startsWith .endsWith', string],
  ['Object.keys Object.values Object.entries', mapOf()],
  [
    `${fileFunctions('readFile writeFile appendFile copyFile unlink')} existsSync .existsSync statSync .statSync`,
    file,
  ],
  [fileFunctions('readdir mkdir'), folder],
  ['Set', listOf()],
  ['.map .forEach .flatMap', callbackOf(1)],
  ['.filter .find .findIndex .some .every', callbackOf(1, boolean)],
  ['.reduce .sort', callbackOf(2)],
]);

/** The methods that hand each element to a callback, with the position at which it arrives. */
export const elementPositions = tableOf([
  ['every filter find findIndex findLast flatMap forEach map some sort toSorted', 0],
  ['reduce reduceRight', 1],
]);

export const mutators = new Set('add clear delete fill pop push set shift splice unshift'.split(' '));

/** The methods whose result has the elements of their receiver. */
export const copies = new Set(['slice', 'concat', 'filter', 'sort', 'toSorted', 'reverse', 'toReversed']);
