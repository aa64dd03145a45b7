import fc from "fast-check";
import { expect, test } from "vitest";
import { JsonView } from "../../src/proxy/json-view.ts";

const awkward = fc.string({ unit: fc.constantFrom('"', "\\", "{", "}", "[", "]", ",", ":", " ", "é", "a") });
const objects = fc.dictionary(awkward, fc.oneof(awkward, fc.jsonValue()), { minKeys: 1 });
const indents = fc.constantFrom(0, 1, "\t");
const plain = (value) => JSON.parse(JSON.stringify(value));

test("each part of a message reads as JSON.parse reads it", () => {
  fc.assert(
    fc.property(fc.array(objects), indents, (list, indent) => {
      const { items } = JsonView.of(Buffer.from(JSON.stringify(list, null, indent)));
      expect(items).toHaveLength(list.length);
      for (const [index, object] of list.entries()) {
        for (const [key, value] of Object.entries(object)) expect(items[index].at(key).value).toEqual(plain(value));
      }
    }),
  );
});

test("replacing a value changes no other byte", () => {
  const text = (id) => `{ "params": {"id": 7, "n": 1234567890123456789}, "\\u0069d" : ${id} }`;
  const view = JsonView.of(Buffer.from(text('"a\\\\"')));
  expect(
    view
      .replacing([
        [view.at("id"), "42"],
        [view.at("none"), "0"],
      ])
      .toString(),
  ).toBe(text("42"));
});

test("a message that is cut short anywhere is read without an error", () => {
  fc.assert(
    fc.property(objects, fc.nat(), (object, cut) => {
      const bytes = Buffer.from(JSON.stringify({ id: 1, object }));
      const view = JsonView.of(bytes.subarray(0, 8 + (cut % (bytes.length - 8))));
      expect([view.at("id").value, view.at("object", "absent")]).toEqual([1, undefined]);
    }),
  );
});
