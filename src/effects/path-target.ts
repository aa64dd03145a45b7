/** The file or folder that an effect lands on. */
export interface PathTarget {
  /** As written in the call. */
  readonly typed: string;
  /** Absolute, with `/` separators and without `..`. Absent when the target cannot be worked out. */
  readonly absolute?: string;
  /** `absolute` with symbolic links resolved. */
  readonly real?: string;
  /** The target is not `absolute` itself but things inside it, as with a glob or `find`. */
  readonly inside?: boolean;
  /** With `inside`: what the rest of the path looks like. `*` is any part of a name, and `**` any run of folders. */
  readonly pattern?: string;
}
