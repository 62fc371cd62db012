# shellcheck shell=bash
# Shared by the scripts beside it, which source it.
# shellcheck disable=SC2034 # used by those scripts

build_packages="gcc libc6-dev make autoconf automake pkg-config libuv1-dev libgpiod-dev
	libmosquitto-dev libssl-dev libjansson-dev libutf8proc-dev libpng-dev libmicrohttpd-dev
	libdrm-dev libfreetype-dev libfontconfig-dev libevdev-dev"
test_packages="libcmocka-dev mosquitto mosquitto-clients lcdproc libio-lcdproc-perl openssl mandoc nginx
	python3-pytest python3-pytest-xdist python3-paho-mqtt python3-jinja2 python3-prometheus-client
	lcdproc-extra-drivers fonts-dejavu-core device-tree-compiler locales tzdata mpd mpc procps
	python3-pip"
browser_packages="chromium chromium-driver python3-selenium"

# Debian's own, which sees the packages above; another one may come first on PATH.
python=/usr/bin/python3

as_root() {
	if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Scripts may run side by side, and apt does not wait for the lock on its lists.
apt_in_turn() {
	as_root env DEBIAN_FRONTEND=noninteractive flock --close /var/lib/apt apt-get -qq "$@"
}

# Installs those of the packages that are missing.
need_packages() {
	local package missing=()

	if ! command -v dpkg-query >/dev/null; then
		echo "This is not Debian: assuming that the likes of these are installed: $*" >&2
		return
	fi
	for package in "$@"; do
		[[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] ||
			missing+=("$package")
	done
	[ ${#missing[@]} -gt 0 ] || return 0
	echo "Installing ${missing[*]}" >&2
	# One unreachable third-party source is no reason to stop: the install tells what matters.
	apt_in_turn update >&2 || true
	apt_in_turn -y -o DPkg::Lock::Timeout=300 --no-install-recommends install "${missing[@]}" >/dev/null
	# These may start a server of their own, which nobody asked for and which may take our port.
	for package in "${missing[@]}"; do
		if [[ $package =~ ^(mosquitto|nginx|lcdproc|mpd)$ && -d /run/systemd/system ]]; then
			echo "Disabling the $package service that came with the package" >&2
			as_root systemctl disable --quiet --now "$package" || true
		fi
	done
}

need_linters() {
	need_packages git clang-format clang-tidy shellcheck flake8 mypy python3-pil mandoc libcmocka-dev \
		yamllint
	command -v npm >/dev/null || need_packages npm
}

# Builds in the current directory, the project's root. Arguments go to make.
build() {
	# shellcheck disable=SC2086 # a list of words
	need_packages $build_packages
	[ -x configure ] || autoreconf -i
	[ -f Makefile ] || ./configure --quiet
	make -s -j"$(nproc)" "$@"
}

# Builds a commit from git, once, and prints the folder of its source. The programs are in build/src.
build_release() {
	local release=$PWD/build/releases/$1

	if [ ! -x "$release/build/src/lcdmuxd" ]; then
		mkdir -p "$release/build"
		git archive "$1" | tar -x -C "$release"
		(cd "$release/build" && autoreconf -i .. 2>/dev/null &&
			../configure --quiet CFLAGS=-O0 && make -s -j"$(nproc)") >/dev/null || return
	fi
	echo "$release"
}

# make_chroot FOLDER SUITE makes a minimal Debian from this machine's mirror, unless it is there.
make_chroot() {
	local mirror

	[ ! -d "$1" ] || return 0
	need_packages debootstrap
	# shellcheck disable=SC2016
	mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
	mkdir -p "$(dirname "$1")"
	as_root rm -rf "$1.partial"
	as_root unshare --mount debootstrap --variant=minbase "$2" "$1.partial" "$mirror" >/dev/null
	as_root mv "$1.partial" "$1"
}

# in_chroot FOLDER COMMANDS [NAME=VALUE]... What is mounted for the commands goes when they end.
in_chroot() {
	as_root unshare --mount --mount-proc --root="$1" env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin \
		DEBIAN_FRONTEND=noninteractive "${@:3}" sh -ec "$2"
}
