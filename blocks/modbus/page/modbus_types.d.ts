// The document at /api/modbus.

export type Counters = Record<string, number>;

export interface Server {
  name: string;
  type: string;
  address: string;
  state: string;
  error: string;
  slot: number;
  clients: string[];
  guard_ns: number;
  counters: Counters;
}

export interface Unit {
  unit: number;
  health: string;
  counters: Counters;
  response_ns: { last: number; mean: number; max: number };
}

export interface Link {
  name: string;
  address: string;
  health: string;
  error: string;
  load: number;
  counters: Counters;
  units: Unit[];
}

export interface Frame {
  time_ms: number;
  channel: string;
  sent: boolean;
  hex: string;
  meaning: string;
}

export interface Modbus {
  servers: Server[];
  links: Link[];
  frames: Frame[];
}
