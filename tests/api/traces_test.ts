import { TESTDATA } from "../support/files.ts";
import { checkFailures, checkTraces } from "../support/trace_checks.ts";

checkTraces("testdata", [`${TESTDATA}/corpus`, `${TESTDATA}/wild`], 500);
checkFailures("testdata", `${TESTDATA}/failures`);
