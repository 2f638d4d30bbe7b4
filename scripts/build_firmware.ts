// Rebuilds every committed image in firmware/ from its source. Needs gcc-avr and avr-libc.

import { join } from "node:path";
import { BUILDS } from "../firmware/catalogue.ts";
import { compile } from "../firmware/compile.ts";

const scratch = Deno.makeTempDirSync();
try {
  for (const { name, source, image, defines } of BUILDS) {
    compile(source, join(scratch, name), defines.map((define) => `-D${define}`));
    Deno.copyFileSync(join(scratch, `${name}.hex`), image);
  }
  console.log(`Built ${BUILDS.length} images.`);
} finally {
  Deno.removeSync(scratch, { recursive: true });
}
