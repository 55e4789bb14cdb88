/** A hidden property, not a subclass, so that a vector still equals any other Float64Array. */
const TO_JSON: PropertyDescriptor = {
  value: function toJSON(this: Float64Array): number[] {
    return Array.from(this);
  },
  writable: true,
  configurable: true,
};

/** Has `JSON.stringify` write the vector as an array, where it would write an object. */
export function writtenAsArray(vector: Float64Array): Float64Array {
  return Object.defineProperty(vector, 'toJSON', TO_JSON);
}
