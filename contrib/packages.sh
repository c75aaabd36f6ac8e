# shellcheck shell=bash
# Installs Debian packages. Sourced by contrib/quickstart and .ci/lint.

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "There is no sudo here. Run this as root, then try again: $*" >&2
    return 1
  fi
}

missing_packages() {
  local package
  for package in "$@"; do
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      echo "$package"
  done
}

update_package_lists_once() {
  [[ -z ${package_lists_are_fresh-} ]] || return 0
  package_lists_are_fresh=yes
  # One unreachable source need not matter; if it does, the installation says so.
  as_root apt-get update || true
}

apt_install_options=(install --yes --no-remove --no-install-recommends)

# Installs those of the packages that are missing. It never removes a package.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt-get. Going on as if it had the equivalents of: $*" >&2
    return
  fi
  local missing
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}"
  update_package_lists_once
  as_root env DEBIAN_FRONTEND=noninteractive apt-get "${apt_install_options[@]}" "${missing[@]}"
}

# The same for one package, but only a notice if it conflicts with an installed one or fails.
install_optional_package() {
  local package=$1 loss=$2
  command -v apt-get >/dev/null && [[ -n $(missing_packages "$package") ]] || return 0
  apt-cache show "$package" &>/dev/null || update_package_lists_once
  if ! apt-get --simulate "${apt_install_options[@]}" "$package" &>/dev/null ||
    ! install_packages "$package"; then
    echo "Note: $package conflicts with an installed package or is not available, so $loss." >&2
  fi
}
