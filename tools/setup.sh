#!/bin/sh
# Installs what the tests need, where it can. Chromium is a must. The tests that need GDAL, Firefox, WebKitGTK,
# LibreOffice, npm or R skip without them, except in CI, where they are a must too.
set -eu
cd "$(dirname "$0")/.."

has() { command -v "$1" >/dev/null 2>&1; }

has_chromium() {
	[ -n "${CHROMIUM:-}" ] || has chromium || has chromium-browser || has google-chrome || has google-chrome-stable ||
		[ -d "/Applications/Google Chrome.app" ] || [ -d /Applications/Chromium.app ]
}

install() {
	if [ "$(id -u)" = 0 ]; then sudo=""; elif sudo -n true 2>/dev/null; then sudo=sudo; else return 1; fi
	has apt-get && $sudo apt-get update -qq &&
		$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

if ! has_chromium && ! install chromium fonts-dejavu-core; then
	echo "The browser tests need Chromium or Chrome. Install one, and run this again:" >&2
	echo "  Debian:  sudo apt-get install chromium      Ubuntu: sudo snap install chromium" >&2
	echo "  Fedora:  sudo dnf install chromium          macOS:  brew install --cask google-chrome" >&2
	echo "or set CHROMIUM to its path." >&2
	exit 1
fi

if [ -n "${CI:-}" ]; then
	has ogrinfo || install gdal-bin
	has firefox-esr || has firefox || install firefox-esr
	{ has WebKitWebDriver && has Xvfb; } || install webkit2gtk-driver xvfb
	{ has lowriter && has pdftotext; } || install libreoffice-writer poppler-utils
	has npm || install npm
	Rscript -e 'library(survey)' >/dev/null 2>&1 || install r-base-core r-cran-survey
fi

if [ ! -f .tools/axe.min.js ] && has npm; then
	mkdir -p .tools
	if (cd .tools && npm pack --silent axe-core@4.14.1 >/dev/null); then
		tar -xzf .tools/axe-core-4.14.1.tgz -C .tools --strip-components 1 package/axe.min.js
	elif [ -n "${CI:-}" ]; then
		exit 1
	fi
fi

# The npm package is tried with a type checker and a bundler.
if [ ! -x .tools/node_modules/.bin/tsc ] && has npm; then
	npm install --silent --prefix .tools --no-audit --no-fund typescript@7.1.2 esbuild@0.28.2 || [ -z "${CI:-}" ]
fi
