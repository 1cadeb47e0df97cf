import type { ElementScope } from './element-scope.js';
import type { WebElement } from './web-element.js';

/** Types that cross between Node and the page as they are. */
type Whole =
  | string
  | number
  | boolean
  | bigint
  | null
  | undefined
  | Date
  | RegExp
  | URL
  | Error
  | ArrayBuffer
  | ArrayBufferView;

/** A value as a script in the page receives it: elements and locators become DOM elements. */
export type InPage<Value> = Value extends ElementScope
  ? HTMLElement
  : Value extends Whole | Map<unknown, unknown> | Set<unknown>
    ? Value
    : { [Key in keyof Value]: InPage<Value[Key]> };

/** A value as Node receives it from the page: DOM elements become `WebElement`s. */
export type FromPage<Value> = unknown extends Value
  ? Value
  : Value extends Element
    ? WebElement
    : Value extends Whole | Map<unknown, unknown> | Set<unknown>
      ? Value
      : Value extends NodeList | HTMLCollection
        ? WebElement[]
        : Value extends object
          ? { [Key in keyof Value]: FromPage<Value[Key]> }
          : Value;
