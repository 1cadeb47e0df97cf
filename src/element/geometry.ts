import { ProtocolError } from '../common/errors.js';
import { type Box, boundsOf, type Point, Projection, type Quad, quadFromList } from '../common/geometry.js';
import type { FrameNode } from '../runtime/frame-node.js';
import type { Pin } from '../runtime/isolated-world.js';
import { ownerOf } from './interiors.js';

/** The element's border and content boxes, relative to the top frame of its process. */
async function boxModel({ world, id }: Pin): Promise<{ border: Quad; content: Quad } | undefined> {
  const [node] = await world.describe('elements', [id]);
  try {
    const { realm } = world;
    const { model } = await realm.guard(
      realm.session.send('DOM.getBoxModel', { backendNodeId: node?.backendNodeId }),
    );
    return { border: quadFromList(model.border), content: quadFromList(model.content) };
  } catch (error) {
    if (error instanceof ProtocolError && /box model/.test(error.reason)) return undefined;
    throw error;
  }
}

/** Carries points from the top frame of `frame`'s process to the tab's viewport. */
async function toTab(frame: FrameNode, points: readonly Point[]): Promise<readonly Point[] | undefined> {
  let root = frame;
  while (!root.isSessionRoot) root = root.parent as FrameNode;
  const owner = await ownerOf(root);
  if (!owner) return points;
  const [model, size] = await Promise.all([boxModel(owner), root.isolated.call('viewportSize')]);
  const projection = model && new Projection(size, model.content);
  return (
    projection &&
    toTab(
      owner.world.frame,
      points.map((point) => projection.outward(point)),
    )
  );
}

export async function boxOf(pin: Pin): Promise<Box | null> {
  const model = await boxModel(pin);
  const corners = model && (await toTab(pin.world.frame, model.border));
  return corners ? boundsOf(corners) : null;
}
