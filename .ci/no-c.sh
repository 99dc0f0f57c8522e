#!/usr/bin/env bash
# Stands in for the C compiler and the archiver of a target that is checked but never linked. It
# makes empty files. Only preprocessing is real, since build scripts read versions from headers.
set -euo pipefail

[[ " $* " != *" -E "* ]] || exec cc "$@"
previous=
for argument; do
    [[ $previous != -o ]] || touch "$argument"
    [[ $argument != -out:* ]] || touch "${argument#-out:}"
    previous=$argument
done
