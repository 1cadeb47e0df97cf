import { describeElement } from './describe.js';
import { Fault } from './fault.js';
import { pinned } from './pins.js';
import { controlOf } from './reads.js';

/** Focuses a text field, and selects its content if that is to be replaced. */
export function beginEditing(id: number, replace: boolean): void {
  const field = controlOf(pinned(id));
  const isInput = field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement;
  if (!isInput && !(field instanceof HTMLElement && field.isContentEditable)) {
    throw new Fault('element', `${describeElement(field)} does not take text.`);
  }
  field.focus();
  if (isInput) field.select();
  else getSelection()?.selectAllChildren(field);
  if (!replace) getSelection()?.collapseToEnd();
}
