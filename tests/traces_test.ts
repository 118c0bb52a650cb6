import { TESTDATA } from "./support/files.ts";
import { checkTraces } from "./support/trace_checks.ts";

checkTraces("testdata", [`${TESTDATA}/corpus`, `${TESTDATA}/wild`], 500);
