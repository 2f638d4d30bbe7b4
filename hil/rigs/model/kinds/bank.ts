import { type Bank, bankAfter } from "../../../../src/profile/kinds/bank.ts";
import { terminalId } from "../../../../src/profile/kinds/terminal.ts";
import type { Model } from "./loop.ts";

export const BANK_MODEL: Model<Bank> = {
  add(loop, bank) {
    loop.banks.set(bank, bank.start);

    for (const job of Object.keys(bank.pins)) {
      loop.debounce(terminalId(bank, job), (isPress) => {
        if (isPress) loop.banks.set(bank, bankAfter(bank, loop.banks.get(bank)!, job));
      });
    }
  },
};
