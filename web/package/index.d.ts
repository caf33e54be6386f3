/** The release of Quadrat. */
export const version: string;

/** A `File`, or anything that has a name and bytes. The name's extension gives the format. */
export interface InputFile {
  readonly name: string;
  arrayBuffer(): Promise<ArrayBuffer>;
}

/** One item, an array, or named values: `{ low: 10, high: 20 }` stands for `low=10,high=20`. */
export type Text = string | number | readonly (string | number)[] | { readonly [name: string]: string | number };

export interface Table {
  columns: string[];
  /** Each row is in the order of `columns`, with `null` for a missing value. */
  rows: (string | number | null)[][];
}

export interface Result {
  tables: { [name: string]: Table };
  /** The most important comes first. */
  findings: Finding[];
  messages: (Message & { fixes: Fix[] })[];
  summary: string[];
  notes: string[];
  warnings: string[];
  seed?: number;
}

/** What a failed call rejects with. */
export type Failure = Error & Omit<Problem, "cause">;

export interface Watching {
  signal?: AbortSignal;
  onProgress?: (fraction: number) => void;
}

/** Runs a command of the command line. */
export function run<Command extends keyof Commands>(
  command: Command,
  options: Commands[Command] & { workers?: number },
  watching?: Watching,
): Promise<Result>;

/** The element `<quadrat-app>`. Importing the package in a browser defines it. */
export class QuadratApp extends HTMLElement {
  /** Loads a file as the frame, or opens a project file. */
  load(file: File): Promise<void>;
}

declare global {
  interface HTMLElementTagNameMap {
    "quadrat-app": QuadratApp;
  }
  interface GlobalEventHandlersEventMap {
    "quadrat-ready": CustomEvent<object>;
    "quadrat-drawn": CustomEvent<Result & { command: string }>;
    "quadrat-estimated": CustomEvent<Result & { command: string }>;
  }
}
