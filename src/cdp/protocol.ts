import type { ProtocolMapping } from 'devtools-protocol/types/protocol-mapping.js';

export type { Protocol } from 'devtools-protocol';

export type Command = keyof ProtocolMapping.Commands;
export type CommandArgs<Method extends Command> = ProtocolMapping.Commands[Method]['paramsType'];
export type CommandResult<Method extends Command> = ProtocolMapping.Commands[Method]['returnType'];
export type ProtocolEvents = ProtocolMapping.Events;

type DomainOf<Method> = Method extends `${infer Name}.enable` ? Name : never;

/** The domains that are switched on and off. */
export type Domain = DomainOf<Command>;
