import { defineElement } from "./element/element.ts";

defineElement();
