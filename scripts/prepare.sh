#!/bin/sh
# npm runs this after every `npm install` in the checkout, and when it packs a clone for an install
# from a git URL. Only the second needs the package built, and only then does npm set this variable.
[ -z "${npm_package_resolved:-}" ] || exec make package >&2
