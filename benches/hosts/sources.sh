# shellcheck shell=bash
# Fetches the hosts' own archives from Debian 13, without touching the system's package lists.

# Each package's version there, and the SHA-256 of its upstream archive.
declare -A archives=(
    [iniparser]="4.2.6 50be6754755ffe15cd5de4a26425b6ea571266efc7619e5986122e5349b3b0a9"
    [libconfig]="1.7.3 545166d6cac037744381d1e9cc5a5405094e7bfad16a411699bcff40bbb31ee7"
    [libconfuse]="3.3 51ddd10595c7febc663b90df304f872b6baf937cfb9f2f32ec1a0c545d05574c"
    [cmock]="2.5.3+git40-g379a9a8 bac41c14dc651e14b8b7ca92a6e01935dc135bc6e99be567b48f5544ab7a6347"
)

# fetch DOWNLOADS PACKAGE
fetch() (
    local keyring=/usr/share/keyrings/debian-archive-keyring.gpg
    command -v apt-get >/dev/null || die "there is no apt; put Debian 13's $2_*.orig.tar.* into $1"
    [[ -f $keyring ]] || apt_install debian-archive-keyring
    mkdir -p "$1"/{lists,cache/archives}/partial
    cd "$1" || exit
    echo "deb-src [signed-by=$keyring] ${DEBIAN_MIRROR:-http://deb.debian.org/debian} trixie main" \
        >sources.list
    local apt=(apt-get -o "Dir::Etc::SourceList=$1/sources.list" -o Dir::Etc::SourceParts=/dev/null
        -o "Dir::State::Lists=$1/lists" -o "Dir::Cache=$1/cache")
    quietly "${apt[@]}" update
    quietly "${apt[@]}" source --download-only --tar-only "$2"
)

# unpack DOWNLOADS PACKAGE DIRECTORY: makes the directory a fresh copy of the package's sources.
unpack() {
    local version sum archive
    read -r version sum <<<"${archives[$2]}"
    compgen -G "$1/$2_$version.orig.tar.*" >/dev/null || fetch "$1" "$2"
    archive=$(compgen -G "$1/$2_$version.orig.tar.*") || die "Debian 13 no longer has $2 $version"
    [[ $(sha256sum <"$archive") == "$sum "* ]] || die "$archive is not the expected archive"
    rm -rf "$3"
    mkdir -p "$3"
    tar --extract --no-same-owner --strip-components=1 --file "$archive" --directory "$3"
}
