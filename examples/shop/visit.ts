import type { Product } from './catalogue.js';

export interface Visitor {
  email?: string;
  /** Has given the right password, and still owes the one-time code. */
  halfway?: string;
  challenge?: string;
  cart: Product[];
}

export interface Visit {
  /** Such as `POST /login`. */
  route: string;
  origin: string;
  body: string;
  form: URLSearchParams;
  authorization: string | undefined;
  visitor: Visitor;
}

export type Reply = { status?: number; type?: string; body: string } | { redirect: string };

export const json = (value: unknown, status = 200): Reply => ({
  status,
  type: 'application/json',
  body: JSON.stringify(value),
});
