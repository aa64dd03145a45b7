/** A value, or a promise of one. On the path of every call, a step that has nothing to wait for makes no promise. */
export type Soon<Value> = Value | Promise<Value>;

/** Like `then`, but synchronous if the value is not a promise. */
export function andThen<Value, Next>(value: Soon<Value>, next: (value: Value) => Soon<Next>): Soon<Next> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** `catch`, for a step that may throw or reject. */
export function orElse<Value>(step: () => Soon<Value>, recover: (error: unknown) => NoInfer<Value>): Soon<Value> {
  try {
    const value = step();
    return value instanceof Promise ? value.catch(recover) : value;
  } catch (error) {
    return recover(error);
  }
}
