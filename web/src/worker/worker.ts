import * as functions from "./functions.ts";
import { serve } from "./serve.ts";

serve(functions);
