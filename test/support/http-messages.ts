export const META = {
  "io.modelcontextprotocol/protocolVersion": "2026-07-28",
  "io.modelcontextprotocol/clientCapabilities": {},
};

export const request = (id, method, params = {}) => ({ jsonrpc: "2.0", id, method, params });

export const toolCall = (id, name, args = {}, _meta = undefined) =>
  request(id, "tools/call", { name, arguments: args, _meta });

/** The same message as 2026-07-28 has it. */
export const stateless = (message, meta = {}) => ({
  ...message,
  params: { ...message.params, _meta: { ...message.params._meta, ...META, ...meta } },
});

export const cancellation = (requestId) => ({
  jsonrpc: "2.0",
  method: "notifications/cancelled",
  params: { requestId },
});
