/** How long a header's own text takes to parse, and what it includes. */
export type ModelHeader = [ms: number, ...includes: string[]];

export const LIBRARY_HEADERS: Record<string, ModelHeader> = {
  type_traits: [9],
  utility: [7, 'type_traits'],
  iterator: [16, 'utility'],
  tuple: [19, 'utility'],
  memory: [42, 'tuple', 'iterator'],
  string_view: [21, 'iterator'],
  string: [68, 'string_view', 'utility'],
  vector: [33, 'iterator'],
  map: [29, 'tuple', 'iterator'],
  optional: [14, 'utility'],
  algorithm: [58, 'iterator'],
  functional: [47, 'tuple', 'vector'],
  chrono: [96, 'type_traits'],
  locale: [74, 'string'],
  ostream: [38, 'locale'],
  sstream: [24, 'ostream'],
  bitset: [26, 'string'],
  deque: [31, 'iterator'],
  regex: [215, 'algorithm', 'bitset', 'deque', 'map', 'sstream'],
};

export const OWN_HEADERS: Record<string, ModelHeader> = {
  'money.h': [12, 'string'],
  'item.h': [15, 'money.h', 'vector', 'optional'],
  'log.h': [11, 'sstream', 'chrono'],
  'json.h': [120, 'map', 'memory', 'string', 'vector'],
  'http.h': [34, 'functional', 'json.h'],
  'cart.h': [18, 'item.h', 'map'],
  'checkout.h': [24, 'cart.h', 'accounts.h'],
  'search.h': [27, 'item.h', 'algorithm'],
  'accounts.h': [16, 'string', 'memory', 'chrono'],
  'catalogue.h': [21, 'item.h', 'memory'],
  'shipping.h': [14, 'money.h', 'optional'],
};

/** Each module has one source of each of these, which includes the module's header and then some more. */
export const SOURCES = { model: [], store: ['log.h'], routes: ['http.h', 'log.h'] };

/** Each module has a header of its name, and a class. */
export const MODULES = {
  cart: 'Cart',
  checkout: 'Order',
  search: 'Query',
  accounts: 'Account',
  catalogue: 'Category',
  shipping: 'Parcel',
};

/** `cause` is the subject of the commit at `from`. */
export const COSTLY_INCLUDE: {
  header: string;
  added: string;
  from: number;
  until?: number;
  cause: string;
  fix?: string;
} = {
  header: 'item.h',
  added: 'regex',
  from: 150,
  cause: 'Check item codes with a regular expression',
};
