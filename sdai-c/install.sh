#!/usr/bin/env bash
# Installs what `cargo build --release --package sdai-c` has built. It needs no cargo itself, so it
# can be run as another user.
#
#   install.sh [PREFIX]    /usr/local by default; DESTDIR and CARGO_TARGET_DIR are honoured
set -euo pipefail

package=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd -P)
prefix=${1:-/usr/local}
[[ $prefix == /* ]] || prefix=$PWD/$prefix

# Outside the repository, the package is a workspace of its own.
workspace=$package
if grep -q '^version.workspace' "$package/Cargo.toml"; then
    workspace=$(dirname "$package")
fi
built=${CARGO_TARGET_DIR:-$workspace/target}/release
version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$workspace/Cargo.toml" | head -n 1)

if [[ $(uname) == Darwin ]]; then
    shared=libsdai_c.dylib versioned=libsdai_c.1.dylib
    system='-liconv -framework Security -framework CoreFoundation'
else
    shared=libsdai_c.so versioned=libsdai_c.so.1
    system='-lpthread -ldl -lm'
fi
if [[ ! -f $built/$shared ]]; then
    echo "error: there is no $built/$shared; run: cargo build --release --package sdai-c" >&2
    exit 2
fi

root=${DESTDIR:-}$prefix
mkdir -p "$root/include" "$root/lib/pkgconfig"
install -m 644 "$package"/include/*.h "$root/include"
install -m 755 "$built/$shared" "$root/lib/$versioned"
ln -sf "$versioned" "$root/lib/$shared"
install -m 644 "$built/libsdai_c.a" "$root/lib"

description=$(<"$package/sdai-c.pc.in")
description=${description/@VERSION@/$version}
description=${description/@SYSTEM_LIBRARIES@/$system}
printf 'prefix=%s\n%s\n' "${prefix// /\\ }" "$description" >"$root/lib/pkgconfig/sdai-c.pc"
