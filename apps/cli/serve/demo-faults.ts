import type { JsonObject } from '@libs/support/json/values';

export const BROWSER_CASES = ['loads', 'submits_form', 'works_by_keyboard', 'survives_reload'];

export interface Fault {
  tests: RegExp;
  from: number;
  until?: number;
  /** A platform or a style. */
  on?: string;
  /** How often it shows. */
  rate?: number;
  result: JsonObject;
  /** The frames above the test's own, innermost first. */
  stack?: string[];
  /** The subjects of the commits that bring it and take it away. */
  cause?: string;
  fix?: string;
}

const FOCUS_TIMEOUT = {
  result: {
    actual: 'TIMEOUT',
    message: "TimeoutError: locator.press: Timeout 30000ms exceeded, waiting for getByRole('spinbutton') to be focused",
  },
  stack: ['CartPage.changeQuantity (test/pages/cart-page.ts:31:24)'],
};

/** The first that fits a test decides its result. `{port}` differs from one failure to the next, as real ones do. */
export const FAULTS: Fault[] = [
  {
    tests: new RegExp(`/(${BROWSER_CASES.join('|')})$`),
    from: 108,
    until: 111,
    result: { actual: 'FAIL', message: 'Error: connect ECONNREFUSED 127.0.0.1:{port}' },
    stack: ['TCPConnectWrap.afterConnect (node:net:1611:16)', 'openShop (test/support/server.ts:18:9)'],
    cause: 'Read the port of the test server from the environment',
    fix: 'Revert "Read the port of the test server from the environment"',
  },
  {
    tests: /^checkout\/survives_reload/,
    from: 152,
    result: { actual: 'SKIP' },
    cause: 'Skip a test until the new checkout lands',
  },
  {
    tests: /^checkout\/(rounds_totals|parses_input)/,
    from: 148,
    result: { actual: 'FAIL', message: 'RangeError: 1004.9999999999999 is not a whole number of cents' },
    stack: ['toCents (src/money/money.ts:27:11)', 'Order.total (src/checkout/order.ts:88:19)'],
    cause: 'Store prices as floating-point numbers',
  },
  {
    tests: /^search\/handles_unicode/,
    from: 121,
    on: 'mac',
    result: { actual: 'CRASH', message: 'Segmentation fault (SIGSEGV) in fold_case()' },
    stack: ['foldCase (src/search/native.ts:12:18)', 'Query.normalise (src/search/query.ts:54:12)'],
    cause: 'Use the system library to fold case',
  },
  {
    tests: /^accounts\/(loads|submits_form)/,
    from: 62,
    until: 75,
    result: { actual: 'FAIL', message: "Error: expect(getByRole('button', { name: 'Sign in' })).toBeVisible() failed" },
    stack: ['AccountPage.signIn (test/pages/account-page.ts:22:41)'],
    cause: 'Move the sign-in form into a dialog',
    fix: 'Revert "Move the sign-in form into a dialog"',
  },
  {
    tests: /^shipping\/survives_reload/,
    from: 95,
    until: 135,
    rate: 0.6,
    result: {
      actual: 'TIMEOUT',
      message: 'TimeoutError: page.waitForResponse: Timeout 30000ms exceeded, waiting for "/rates"',
    },
    stack: ['ShippingPage.waitForRates (test/pages/shipping-page.ts:40:21)'],
    cause: 'Fetch shipping rates in parallel',
    fix: 'Fix a race in the shipping rates',
  },
  { tests: /^cart\/works_by_keyboard/, from: 0, until: 155, rate: 0.07, ...FOCUS_TIMEOUT },
  {
    tests: /^search\/submits_form/,
    from: 0,
    until: 90,
    on: 'mac',
    rate: 0.2,
    result: { actual: 'FAIL', message: 'Error: locator.click: Element is not attached to the DOM' },
    stack: ['SearchPage.pickSuggestion (test/pages/search-page.ts:19:33)'],
    fix: 'Wait for the suggestions before picking one',
  },
  {
    tests: /^catalogue\/loads/,
    from: 0,
    rate: 0.15,
    result: {
      attempts: ['FAIL', 'PASS'],
      flakiness_num_passes: 1,
      flakiness_num_tries: 2,
      message: 'AssertionError: expected the image to have loaded, but its naturalWidth is 0',
    },
  },
  {
    tests: /^cart\/retries_once/,
    from: 0,
    on: 'debug',
    rate: 0.1,
    result: {
      actual: 'FAIL',
      message: 'AssertionError: expected "reserveStock" to be called 2 times, but got 3 times',
    },
  },
  {
    tests: /^shipping\/logs_errors/,
    from: 0,
    result: { actual: 'FAIL', expected: 'FAIL', message: 'Error: Not implemented' },
    stack: ['Parcel.report (src/shipping/parcel.ts:73:11)'],
  },
  { tests: /^accounts\/keeps_order/, from: 0, result: { expected: 'FAIL' } },
  { tests: /^search\/loads/, from: 140, result: { time: 5200 }, cause: 'Rank search results on the client' },
];

/** `base` is the commit of main that it starts from. Each push has the faults that it adds to those of main. */
export const PULLS: { number: number; base: number; pushes: { subject: string; faults: Fault[] }[] }[] = [
  { number: 479, base: 146, pushes: [{ subject: 'Show the delivery date in the cart', faults: [] }] },
  {
    number: 482,
    base: 154,
    pushes: [
      { subject: 'Add coupons to the cart', faults: [] },
      {
        subject: 'Apply a coupon before the tax',
        faults: [
          {
            tests: /^cart\/(rounds_totals|rejects_empty)/,
            from: 0,
            result: { actual: 'FAIL', message: "TypeError: Cannot read properties of undefined (reading 'percent')" },
            stack: ['discountOf (src/cart/coupons.ts:14:25)', 'Cart.total (src/cart/cart.ts:61:22)'],
          },
          { tests: /^cart\/works_by_keyboard/, from: 0, on: 'linux', ...FOCUS_TIMEOUT },
        ],
      },
    ],
  },
];

/** One that still fails, one that still flakes, one that is ready for release, and one that expires at once. */
export const QUARANTINES = [
  {
    suite: 'unit',
    test: 'search/handles_unicode',
    reason: "Crashes in macOS's own library",
    bug: 'https://bugs.example.com/311',
    days: 14,
  },
  {
    suite: 'browser',
    test: 'catalogue/loads',
    reason: 'Does not wait for lazy images',
    bug: 'https://bugs.example.com/298',
    days: 30,
  },
  { suite: 'browser', test: 'search/submits_form', reason: 'Races with the list of suggestions', days: 21 },
  { suite: 'unit', test: 'cart/retries_once', reason: 'Depends on timing in debug builds', days: 1 / 86_400 },
];

/** A fault's result in one test, with its message and stack. `luck` is from 0 up to 1. */
export function resultOfFault({ result, stack = [] }: Fault, test: string, luck: number): JsonObject {
  if (typeof result.message !== 'string') return result;
  const message = result.message.replace('{port}', String(40_000 + Math.floor(luck * 20_000)));
  const frames = [...stack, `test/${test}.spec.ts:${10 + test.length}:5`];
  return { ...result, message, log: [message, ...frames.map((frame) => `    at ${frame}`)].join('\n') };
}
