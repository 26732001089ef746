// What the server sends. The Python module that makes each is named beside it.

type Point = [number, number];
type Path = (string | number)[];
type Value = string | number | boolean | Value[] | Table;
interface Table {
  [key: string]: Value | undefined;
}

/** view.py */
interface View {
  name: string;
  revision: number;
  text: string;
  saved: boolean;
  exists: boolean;
  conflict: boolean;
  undo: boolean;
  redo: boolean;
  notice: string;
  stamp: string;
  tables: Table | null;
  system: "si" | "us";
  units: { length: string; stress: string; force: string };
  variants: string[];
  variant: string;
  cases: { id: string; kind: string; table: string; name: string; scopes: string[] }[];
  case: string;
  problems: Problem[];
  warnings: string[];
  scene: Scene;
  picture: { size: Point; matrix: Matrix; stamp: number } | null;
}
type Matrix = [number, number, number, number, number, number];
interface Problem {
  key: Path;
  message: string;
  text: string;
  lines: Point[][];
  at: Point | null;
}

/** drawing/scene.py */
interface Scene {
  /** Each name, and its colour. */
  materials: [string, string][];
  zones: { path: Path; material: string; rings: Point[][] }[];
  marks: Mark[];
  handles: Handle[];
  isOld?: boolean;
}
interface Mark {
  style: string;
  path: Path;
  points: Point[];
  label: string;
  color?: string;
  angle?: number;
  level?: number;
}
interface Handle {
  path: Path;
  at: Point;
  label: string;
  axis: "x" | "y" | "xy";
  style: string;
}

/** solving/answers.py */
interface Answer {
  stamp: string;
  seconds: number;
  rows: Row[];
  warnings: string[];
  variant?: string;
  case?: string;
  field?: Field;
  water?: Point[][];
  pond?: Point[];
  times?: string[];
  step?: number;
  history?: (number | null)[];
  slide?: { factor: number; method: string; points: Point[]; others: Point[][]; slices: Slice[] };
}
interface Row {
  variant: string;
  case: string;
  name: string;
  title: string;
  text: string;
  criterion: string;
  verdict: string;
  note: string;
}
interface Field {
  nodes: number[];
  triangles: number[];
  head: number[];
  pressure: number[];
  wet: Point[][];
  contours: Record<"head" | "pressure", { levels: number[]; bands: Point[][][] }>;
}
interface Slice {
  corners: Point[];
  material: string;
  values: [string, number, string][];
  forces: { name: string; at: Point; vector: Point }[];
}

/** solving/worker.py */
interface Reply {
  progress?: string;
  done?: number;
  total?: number;
  answer?: Answer;
  error?: string;
  cancelled?: boolean;
}

/** forms.py */
interface Schema {
  $ref?: string;
  anyOf?: Schema[];
  type?: string | string[];
  enum?: (string | number)[];
  const?: string | number;
  description?: string;
  default?: Value;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  items?: Schema;
  prefixItems?: Schema[];
  quantity?: Quantity;
  columns?: (Quantity & { name: string })[];
  usual?: boolean;
}
interface Quantity {
  kind: string;
  si: string;
  us: string;
  least: number;
  most: number;
}
interface ModelSchema extends Schema {
  $defs: Record<string, Schema>;
  analyses: string[];
  boundaries: string[];
}

/** session.py */
interface Choices {
  folder: string;
  models: string[];
  unsaved: string[];
  imports: string[];
  examples: Record<string, string>;
}

/** actions.py */
interface Action {
  do: string;
  gesture?: string;
  [key: string]: unknown;
}
