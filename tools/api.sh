#!/bin/sh
# Fails if a program written against the Go API of release 1.0.0 could stop compiling. Run it with
# `make api`, which gives it the path of apidiff.
set -eu
cd "$(dirname "$0")/.."
apidiff=$PWD/$1
release=91abcf9
released=$PWD/.tools/api-of-$release-$GOTOOLCHAIN

# Every package builds for the browser, and some only for it.
export GOOS=js GOARCH=wasm

if [ ! -f "$released" ]; then
	git cat-file -e "$release^{commit}" 2>/dev/null || git fetch --quiet --unshallow
	tree=$(mktemp -d)
	trap 'rm -rf "$tree"' EXIT
	git archive --output "$tree/source.tar" $release
	tar -xf "$tree/source.tar" -C "$tree"
	# Nothing can import a program, so programs may come and go.
	(cd "$tree" && rm -r bench tools cmd/quadrat cmd/web cmd/wasm/*.go && "$apidiff" -m -w api quadrat)
	mv "$tree/api" "$released"
fi

# apidiff succeeds whatever it finds. The version is the one constant that is meant to change.
changes=$("$apidiff" -m -incompatible "$released" quadrat 2>&1) || { echo "$changes" >&2; exit 1; }
if echo "$changes" | grep -v -e '^- ./engine.Version: value changed' -e '^Ignoring internal package' -e '^$' >&2; then
	echo "These changes break programs written against $release. Keep the old names, as forwarders if need be." >&2
	exit 1
fi
echo "The Go API of $release is whole."
