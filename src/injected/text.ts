import { childElements, isElement, type Tree } from './tree.js';

/** Elements whose content is never shown as text. */
const UNSHOWN = new Set(
  'script style template noscript head title desc metadata iframe canvas video audio datalist rp'.split(' '),
);
const NEEDS_TIDYING = /^ | $| {2}|[^\S ]|[\u00ad\u200b\uffff]/;
/** Marks the start of a superscript until it is known what stands on both sides of it. */
const RAISED = '\uffff';

/** One line: runs of white space become one space, and soft hyphens and zero-width spaces go. */
export function tidy(text: string): string {
  if (!NEEDS_TIDYING.test(text)) return text;
  return text
    .replace(/[\u00ad\u200b\uffff]/g, '')
    .replace(/\s+/g, ' ')
    .trim();
}

export function isButtonInput(element: Element): element is HTMLInputElement {
  return element instanceof HTMLInputElement && /^(button|submit|reset)$/.test(element.type);
}

/**
 * Reads text as a reader sees it. `innerText` would not do: it leaves out shadow trees, gives scripts and
 * hidden parts back for an element that is itself hidden, and forces a layout.
 */
export class TextReader {
  readonly #tree: Tree;
  readonly #known: Map<Element, string> | undefined;

  /** `remember` pays off when an element and its ancestors are all read. */
  constructor(tree: Tree, remember = false) {
    this.#tree = tree;
    if (remember) this.#known = new Map();
  }

  /** The element's own state does not count: a hidden element still has its text. */
  read(element: Element): string {
    return tidy(this.#content(element));
  }

  /** For text that becomes a number or a date, where `$19<sup>99</sup>` must not read as 1999. */
  readFigure(element: Element): string {
    const text = this.#content(element);
    return tidy(text.includes(RAISED) ? text.replace(/(?<=\d)\uffff+(?=\d)/g, ' ') : text);
  }

  #content(element: Element): string {
    let text = this.#known?.get(element);
    if (text === undefined) {
      text = this.#readContent(element);
      this.#known?.set(element, text);
    }
    return text;
  }

  #readContent(element: Element): string {
    if (element.firstElementChild === null && element.localName !== 'slot' && !this.#tree.rootOf(element)) {
      if (isButtonInput(element)) return element.value;
      return element instanceof HTMLTextAreaElement ? element.value : (element.textContent ?? '');
    }
    let text = '';
    for (const child of this.#shownChildren(element)) {
      if (isElement(child)) text += this.#part(child, element);
      else if (child instanceof Text) text += child.data;
    }
    return text;
  }

  #shownChildren(element: Element): Iterable<Node> {
    if (element instanceof HTMLSlotElement) {
      const assigned = element.assignedNodes();
      if (assigned.length > 0) return assigned;
    } else if (element instanceof HTMLSelectElement && !element.multiple && element.size <= 1) {
      return element.selectedOptions;
    } else if (element instanceof HTMLDetailsElement && !element.open) {
      return childElements(element).filter((child) => child.localName === 'summary');
    }
    const nodes: Node[] = [];
    const parent = this.#tree.rootOf(element) ?? element;
    for (let child = parent.firstChild; child; child = child.nextSibling) nodes.push(child);
    return nodes;
  }

  #part(element: Element, parent: Element): string {
    const tag = element.localName;
    if (UNSHOWN.has(tag)) return '';
    const { display, visibility, contentVisibility } = getComputedStyle(element);
    if (display === 'none' || contentVisibility === 'hidden') return '';
    if (tag === 'br') return ' ';
    if (visibility !== 'visible' && getComputedStyle(parent).visibility === 'visible') {
      return ` ${this.#revealedWithin(element)} `;
    }
    const content = this.#content(element);
    if (tag === 'sup') return RAISED + content;
    const isControl = tag === 'button' || tag === 'select' || tag === 'input' || tag === 'textarea';
    return !isControl && /^(inline|contents|ruby|math|$)/.test(display) ? content : ` ${content} `;
  }

  /** A descendant can undo `visibility: hidden`. */
  #revealedWithin(hidden: Element): string {
    let text = '';
    for (const child of this.#shownChildren(hidden)) {
      if (!isElement(child)) continue;
      const { display, visibility } = getComputedStyle(child);
      if (display === 'none') continue;
      text += visibility === 'visible' ? this.#part(child, hidden) : this.#revealedWithin(child);
    }
    return text;
  }
}
