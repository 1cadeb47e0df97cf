// Everything that Node can ask of a document. It runs in an isolated world, which shares the DOM with the
// page but none of its JavaScript.

import { nextChange } from './changes.js';
import { finishChoice, preparePicker, prepareSelect } from './choosing.js';
import { fetchPage } from './crawl/fetch-page.js';
import { readShownPage } from './crawl/sight.js';
import * as documentCalls from './document.js';
import * as edits from './edits.js';
import * as fetching from './fetching.js';
import { acceptsValue, blur, checkedState, fieldState, focus, selectText } from './fields.js';
import { fileInput, prepareFiles } from './files.js';
import * as interiors from './interiors.js';
import { cancelFetch } from './limited-fetch.js';
import { links, resourceUrl } from './links.js';
import { metadata } from './metadata.js';
import { copyPage } from './page-copy.js';
import { isAttached, pin } from './pins.js';
import { extract } from './plan-reader.js';
import * as pressGuard from './press-guard.js';
import { armIfReady } from './quick-press.js';
import * as reads from './reads.js';
import { refuse, reply } from './replies.js';
import * as scrolling from './scrolling.js';
import { select } from './select.js';
import { afterInput, twoFrames } from './stillness.js';
import { shownPart, survey, surveyOwner } from './survey.js';
import { table } from './table.js';
import { adoptClosedRoot, isElement, parentOf } from './tree.js';
import * as typing from './typing.js';

const calls = {
  ...documentCalls,
  ...typing,
  ...edits,
  ...fetching,
  ...interiors,
  ...pressGuard,
  ...reads,
  ...scrolling,
  acceptsValue,
  afterInput,
  armIfReady,
  blur,
  checkedState,
  fieldState,
  focus,
  selectText,
  fileInput,
  finishChoice,
  prepareFiles,
  preparePicker,
  prepareSelect,
  survey,
  surveyOwner,
  twoFrames,
  extract,
  fetchPage,
  readShownPage,
  cancelFetch,
  copyPage,
  isAttached,
  links,
  metadata,
  resourceUrl,
  nextChange,
  select,
  shownPart,
  table,
  documentNode: (): Node[] => [document],
};

export type Calls = typeof calls;

function run(name: keyof Calls, args: unknown[]): unknown {
  return (calls[name] as (...args: unknown[]) => unknown)(...args);
}

const isolatedWorld = {
  call: (name: keyof Calls, args: unknown[]): string | Promise<string> => reply(() => run(name, args)),

  /** For calls that give nodes, which the protocol then describes. */
  nodes(name: keyof Calls, args: unknown[]): unknown {
    try {
      return run(name, args);
    } catch (error) {
      return refuse(error);
    }
  },

  /** Takes in nodes that Node got from the protocol: closed roots are remembered, and each node's element is pinned. */
  adopt(...nodes: Node[]): number[] {
    return nodes.map((node) => {
      if (node instanceof Document) return pin(node.documentElement);
      if (!(node instanceof ShadowRoot))
        return pin(isElement(node) ? node : (parentOf(node) ?? document.documentElement));
      adoptClosedRoot(node);
      return pin(node.host);
    });
  },
};

export default isolatedWorld;
