#!/usr/bin/env bash
# Unpacks Debian or Ubuntu packages, with what they depend on, into a folder. It needs no root and
# leaves the system as it is, because apt keeps all its state beside that folder.
#
#   unpack-debian.sh FOLDER ARCHITECTURE[/RELEASE] PACKAGE...
#
# ARCHITECTURE is Debian's name for one (amd64, arm64), or "host" for this system's own, in which
# case dependencies that the system has already are left out, and FOLDER/run gets a launcher for
# each program. RELEASE names a release of Debian other than this system's, on the same mirror.
set -euo pipefail

mkdir -p "$1"
folder=$(realpath "$1")
IFS=/ read -r architecture release <<<"$2"
for_host=false
shift 2

state=$folder.apt
trap 'rm -rf "$state"' EXIT
mkdir -p "$state/lists/partial" "$state/archives/partial"
if [ "$architecture" = host ]; then
  for_host=true
  architecture=$(dpkg --print-architecture)
  cp /var/lib/dpkg/status "$state/status"
else
  : >"$state/status"
fi

# The system's hooks and extra indexes are cleared: they would write outside the folder.
cat >"$state/apt.conf" <<EOF
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
#clear APT::Architectures;
#clear Acquire::IndexTargets::deb::DEP-11;
#clear Acquire::IndexTargets::deb::CNF;
Acquire::Languages "none";
APT::Architecture "$architecture";
APT::Architectures { "$architecture"; };
APT::Install-Recommends "false";
APT::Sandbox::User "$(id -un 2>/dev/null || echo root)";
Debug::NoLocking "true";
Dir::Cache "$state";
Dir::Cache::Archives "$state/archives";
Dir::Log "$state";
Dir::State "$state";
Dir::State::Lists "$state/lists";
Dir::State::status "$state/status";
EOF
if [ -n "$release" ]; then
  # shellcheck disable=SC2016 # apt expands this.
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | grep -v security | sed -n 1p)
  echo "deb $mirror $release main" >"$state/sources.list"
  printf 'Dir::Etc::SourceList "%s";\nDir::Etc::SourceParts "-";\n' "$state/sources.list" >>"$state/apt.conf"
fi

echo "Downloading $* ($architecture)" >&2
# One broken third-party source fails the update, yet the packages may well be found.
if ! { apt-get -c "$state/apt.conf" -qq update || true; } >"$state/log" 2>&1 ||
  ! apt-get -c "$state/apt.conf" -qq install --reinstall --download-only "$@" >>"$state/log" 2>&1; then
  cat "$state/log" >&2
  exit 1
fi

for archive in "$state"/archives/*.deb; do dpkg-deb --extract "$archive" "$folder"; done

"$for_host" || exit 0
mkdir -p "$folder/run"
libraries=$(find "$folder" -name '*.so*' -printf '%h\n' | sort -u | paste -sd:)
for program in "$folder"/usr/bin/*; do
  launcher=$folder/run/${program##*/}
  # shellcheck disable=SC2016 # The launcher expands these.
  printf '#!/usr/bin/env bash\nPATH=%q:$PATH LD_LIBRARY_PATH=%q exec %q "$@"\n' \
    "$folder/usr/bin" "$libraries" "$program" >"$launcher"
  chmod +x "$launcher"
done
