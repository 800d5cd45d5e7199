# shellcheck shell=bash
# Fetches the hosts' own archives and real files from Debian 13, without touching the system's
# package lists.

# Each package's version there, and the SHA-256 of its upstream archive.
declare -A archives=(
    [iniparser]="4.2.6 50be6754755ffe15cd5de4a26425b6ea571266efc7619e5986122e5349b3b0a9"
    [libconfig]="1.7.3 545166d6cac037744381d1e9cc5a5405094e7bfad16a411699bcff40bbb31ee7"
    [libconfuse]="3.3 51ddd10595c7febc663b90df304f872b6baf937cfb9f2f32ec1a0c545d05574c"
    [cjson]="1.7.18 3aa806844a03442c00769b83e99970be70fbef03735ff898f4811dd03b9f5ee5"
    [cmock]="2.5.3+git40-g379a9a8 bac41c14dc651e14b8b7ca92a6e01935dc135bc6e99be567b48f5544ab7a6347"
)

# fetch DOWNLOADS deb|deb-src APT_ARGUMENT...: runs apt-get in that directory, with lists of its own.
fetch() (
    local keyring=/usr/share/keyrings/debian-archive-keyring.gpg
    command -v apt-get >/dev/null || die "there is no apt; run 'apt-get ${*:3}' on Debian 13, into $1"
    [[ -f $keyring ]] || apt_install debian-archive-keyring
    mkdir -p "$1/$2"/{lists,cache/archives}/partial
    cd "$1" || exit
    echo "$2 [signed-by=$keyring] ${DEBIAN_MIRROR:-http://deb.debian.org/debian} trixie main" \
        >"$2/sources.list"
    local apt=(apt-get -o "Dir::Etc::SourceList=$1/$2/sources.list" -o Dir::Etc::SourceParts=/dev/null
        -o "Dir::State::Lists=$1/$2/lists" -o "Dir::Cache=$1/$2/cache")
    quietly "${apt[@]}" update
    quietly "${apt[@]}" "${@:3}"
)

# unpack DOWNLOADS PACKAGE DIRECTORY: makes the directory a fresh copy of the package's sources.
unpack() {
    local version sum archive
    read -r version sum <<<"${archives[$2]}"
    compgen -G "$1/$2_$version.orig.tar.*" >/dev/null ||
        fetch "$1" deb-src source --download-only --tar-only "$2"
    archive=$(compgen -G "$1/$2_$version.orig.tar.*") || die "Debian 13 no longer has $2 $version"
    [[ $(sha256sum <"$archive") == "$sum "* ]] || die "$archive is not the expected archive"
    rm -rf "$3"
    mkdir -p "$3"
    tar --extract --no-same-owner --strip-components=1 --file "$archive" --directory "$3"
}

# unpack_binary DOWNLOADS PACKAGE DIRECTORY: puts the package's files there, unless they are.
unpack_binary() {
    [[ ! -d $3 ]] || return 0
    compgen -G "$1/$2_*.deb" >/dev/null || fetch "$1" deb download "$2"
    dpkg-deb --extract "$(compgen -G "$1/$2_*.deb" | tail -n 1)" "$3"
}
