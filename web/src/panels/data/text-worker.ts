import { readTable } from "../../data/table.ts";
import { serve } from "../../worker/serve.ts";

serve({ readTable });
