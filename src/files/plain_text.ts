/** Text from a profile or a device, with nothing in it that steers a terminal or breaks XML. */
export function plainText(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu, " ");
}

/** Text for HTML or XML, in an element or an attribute. */
export function escapeMarkup(text: string): string {
  return plainText(text).replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}
