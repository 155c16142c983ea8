import { readTableFile } from "../../data/file.ts";
import { serve } from "../../worker/serve.ts";

serve({ readTableFile });
