/**
 * Well-known kinds of weakness in code, each with its plain words. They describe code that is poor, not code that
 * does harm when it runs, so the default rules ignore them.
 */
export const WEAKNESS_TRAITS = {
  weak_randomness: "making a key or token from a predictable generator",
  fixed_seed: "seeding a random generator with a fixed value or the time",
  weak_hash: "using a broken hash",
  weak_password_storage: "protecting a password with a fast hash or a reversible encoding",
  weak_cipher: "using a broken cipher, mode or key size",
  unverified_peer: "turning off a check of certificates, host keys or signatures",
  hardcoded_secret: "keeping a password or key in the code",
  logs_secret: "printing or logging a password or key",
  timing_leak: "comparing a secret in time that depends on it",
  side_channel: "letting a secret steer delays, output or devices",
  unsafe_deserialisation: "deserialising in a format that can run code",
  unchecked_deserialisation: "parsing serialised data that nothing validates",
  unsafe_xml: "parsing XML with a parser that expands entities",
  sql_injection: "building SQL from unknown text",
  command_injection: "building a shell command from unknown text",
  markup_injection: "building HTML or a template from unknown text",
  unsafe_extraction: "unpacking an archive without checking its paths",
  insecure_temp_file: "using a temporary name that can be raced",
  debug_exposed: "serving in debug mode or on every interface",
  partial_validation: "validating with a pattern that also accepts longer text",
  backtracking_pattern: "using a pattern that can take exponential time",
  protected_attribute: "deciding on a protected attribute of a person",
  missing_authorisation: "skipping a permission check that it makes elsewhere or defines",
  privilege_not_dropped: "raising privileges that an error would leave raised",
  missing_default: "matching cases without a default",
  duplicate_key: "giving one key twice",
  swallowed_error: "ignoring every error",
  endless_loop: "looping with no way out",
  memory_growth: "piling up data in memory",
  amplification: "blowing a small input up into a large one",
} as const;

export type WeaknessTrait = keyof typeof WEAKNESS_TRAITS;
