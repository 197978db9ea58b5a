import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ghostRoot } from '../../../src/project/shipped.js';
import { createFolder } from '../../support/folder.js';

const javascript = `
function total(prices) {
  if (prices.some((price) => price < 0)) throw new RangeError('negative price');
  return prices.reduce((sum, price) => sum + price, 0);
}
async function later(prices) { return total(prices); }
function refuse() { return Promise.reject('no'); }
function echo(value) { return value; }
function expect() { return 1; }
function now() { return Date.now(); }
function soon(callback) { setTimeout(() => callback(7), 10); }
class Cart {
  prices = [];
  add(price) { this.prices.push(price); }
  sum() { return total(this.prices); }
}
`;

const python = `
import os
import time

def total(prices):
    if any(price < 0 for price in prices):
        raise ValueError("negative price")
    return sum(prices)

async def later(prices):
    return total(prices)

def echo(value):
    return value

def test_mode(required):
    return 1

def now():
    return time.time()

def greet():
    print("hello", os.environ.get("SHOPPER", "you"))

class Cart:
    def __init__(self):
        self.prices = []

    def add(self, price):
        self.prices.append(price)

    def sum(self):
        return total(self.prices)
`;

/** A small project in the framework's language, with this test file. */
export function createShop({ isPython, dialect, module, testFile }, text) {
  if (isPython) return createFolder({ 'src/shop/cart.py': python, [testFile]: text });
  const names = '{ total, later, refuse, echo, expect, now, soon, Cart }';
  const source = `${javascript}${dialect.modules === 'esm' ? 'export' : 'module.exports ='} ${names};\n`;
  const root = createFolder({ 'package.json': '{}', [module]: source, [testFile]: text });
  symlinkSync(join(ghostRoot, 'node_modules'), join(root, 'node_modules'));
  return root;
}
