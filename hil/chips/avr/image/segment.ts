/** A run of bytes in an image, at its address in avr-gcc's flat address space. */
export interface Segment {
  address: number;
  bytes: Uint8Array;
  /** Its line, in a .hex file. */
  line?: number;
}
