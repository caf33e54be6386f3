// Reads the .lzma file that App.Packed writes, with the format's usual lc = 3, lp = 0 and pb = 2.
// Browsers can only unpack gzip by themselves, and the program is half as large again that way.

async function unpack(packed) {
  const out = new Uint8Array(new DataView(packed.buffer, packed.byteOffset).getUint32(5, true));
  // Where each model starts in `chances`.
  const isCopy = 0, isRepeat = 48, isLong = 60, isOlder = 108, slots = 144, nearBits = 400, alignBits = 528,
    matchLength = 544, repeatLength = 866, literals = 1188;
  const chances = new Uint16Array(literals + (0x300 << 3)).fill(1024);
  // A typed array keeps the range's width and the code within it unboxed.
  const range = Uint32Array.of(0xffffffff, new DataView(packed.buffer, packed.byteOffset).getUint32(14));
  let read = 18, at = 0, state = 0, recent = [0, 0, 0, 0];

  function narrow(bound, rest) {
    const bit = range[1] >= bound ? 1 : 0;
    if (bit) range[1] -= bound;
    range[0] = bit ? rest : bound;
    if (range[0] < 1 << 24) {
      range[0] <<= 8;
      range[1] = range[1] << 8 | packed[read++];
    }
    return bit;
  }

  function bit(model) {
    const p = chances[model], bound = (range[0] >>> 11) * p, set = narrow(bound, range[0] - bound);
    chances[model] = set ? p - (p >> 5) : p + (2048 - p >> 5);
    return set;
  }

  function tree(models, count) {
    let node = 1;
    for (let k = 0; k < count; k++) node = node << 1 | bit(models + node);
    return node - (1 << count);
  }

  function reversedTree(models, count) {
    let value = 0;
    for (let k = 0, bits = tree(models, count); k < count; k++) value = value << 1 | bits >> k & 1;
    return value;
  }

  function length(model) {
    if (!bit(model)) return 2 + tree(model + 2 + 8 * (at & 3), 3);
    return !bit(model + 1) ? 10 + tree(model + 34 + 8 * (at & 3), 3) : 18 + tree(model + 66, 8);
  }

  function distance(length) {
    const slot = tree(slots + 64 * Math.min(length - 2, 3), 6), count = (slot >> 1) - 1, top = (2 | slot & 1) << count;
    if (slot < 4) return slot;
    if (slot < 14) return top + reversedTree(nearBits + top - slot, count);
    let middle = 0;
    for (let k = 4; k < count; k++) middle = middle << 1 | narrow(range[0] >>> 1, range[0] >>> 1);
    return top + (middle << 4) + reversedTree(alignBits, 4);
  }

  function literal() {
    const models = literals + 0x300 * (at ? out[at - 1] >> 5 : 0);
    let node = 1;
    for (let k = 7, agreeing = state >= 7, expected = agreeing ? out[at - recent[0] - 1] : 0; k >= 0; k--) {
      const set = bit(models + node + (agreeing ? 1 + (expected >> k & 1) << 8 : 0));
      agreeing &&= set === (expected >> k & 1);
      node = node << 1 | set;
    }
    out[at++] = node;
    state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
  }

  function copy() {
    let count = 1, moved = 0, back = recent[0];
    if (!bit(isRepeat + state)) {
      count = length(matchLength), back = distance(count), moved = 3;
      state = state < 7 ? 7 : 10;
    } else {
      while (moved < 3 && bit(isOlder + 12 * moved + state)) back = recent[++moved];
      if (moved || bit(isLong + 4 * state + (at & 3))) count = length(repeatLength);
      state = state >= 7 ? 11 : count > 1 ? 8 : 9;
    }
    for (; moved > 0; moved--) recent[moved] = recent[moved - 1];
    for (recent[0] = back; count > 0; count--, at++) out[at] = out[at - back - 1];
  }

  function unpackTo(end) {
    while (at < end) bit(isCopy + 4 * state + (at & 3)) ? copy() : literal();
  }

  while (at < out.length) {
    unpackTo(Math.min(out.length, at + (1 << 20)));
    await services.pause();
  }
  return out;
}
