#!/bin/sh
# Fails if a program written against the Go API of any release could stop compiling. Run it with
# `make api`, which gives it the path of apidiff.
set -eu
cd "$(dirname "$0")/.."
apidiff=$PWD/$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Every package builds for the browser, and some only for it.
export GOOS=js GOARCH=wasm

# write_api keeps the API of the commit $1 in the file $2.
write_api() {
	git cat-file -e "$1^{commit}" 2>/dev/null || git fetch --quiet --unshallow
	mkdir "$scratch/$1"
	git archive --output "$scratch/source.tar" "$1"
	tar -xf "$scratch/source.tar" -C "$scratch/$1"
	# Nothing can import a program, so programs may come and go.
	(cd "$scratch/$1" && rm -r bench tools cmd/quadrat cmd/web cmd/wasm/*.go && "$apidiff" -m -w api quadrat)
	mv "$scratch/$1/api" "$2"
}

"$apidiff" -m -w "$scratch/today" quadrat
status=0
while read -r version commit <&3; do
	released=$PWD/.tools/api-of-$commit-$GOTOOLCHAIN
	[ -f "$released" ] || write_api "$commit" "$released"
	# apidiff succeeds whatever it finds. The version is the one constant that is meant to change.
	changes=$("$apidiff" -m -incompatible "$released" "$scratch/today" 2>&1) || { echo "$changes" >&2; exit 1; }
	if echo "$changes" | grep -v -e '^- ./engine.Version: value changed' -e '^Ignoring internal package' -e '^$' >&2; then
		echo "These changes break programs written against $version. Keep the old names, as forwarders if need be." >&2
		status=1
	else
		echo "The Go API of $version is whole."
	fi
done 3<internal/build/release/releases.txt
exit $status
