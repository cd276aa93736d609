-- In the environment of environment.yml, an ordinary user builds fluxsmith, runs on two ranks, and restarts.
local t = require "support"

t.test("a parallel case and its restart, without root or Debian's packages", function()
  if not t.has_program("micromamba") then t.skip("there is no micromamba") end
  t.write(
    "inside.sh",
    [[
set -e
cd checkout
run="./fluxsmith run double_mach --cells 96 --set safeguard=false --quiet"
$run --ranks 2 --set steps=4 --out ../half
$run --ranks 3 --set steps=8 --restart ../half/checkpoint.h5 --out ../continued
$run --set steps=8 --out ../whole
ldd build/fluxsmith | grep -E 'hdf5|jansson|lua|mpi' > ../libraries
]]
  )
  t.sh([[home=$(mktemp -d); trap 'rm -rf "$home"' EXIT; chmod 755 "$home"; mkdir -p "$home/work/checkout"
    micromamba create -q -y -p "$home/env" -f "$R/environment.yml"
    (cd "$R" && tar -c --exclude=./.git --exclude=./build --exclude=./runs .) | tar -x -C "$home/work/checkout"
    cp inside.sh "$home/work"
    as_user=()
    if [ "$(id -u)" = 0 ]; then
      chown -R 65534 "$home/work"
      as_user=(setpriv --reuid=65534 --regid=65534 --clear-groups)
    fi
    (cd "$home/work" && "${as_user[@]}" env -i HOME="$PWD" CFLAGS=-Og \
      PATH="$home/env/bin:/usr/bin:/bin" CONDA_PREFIX="$home/env" \
      OMPI_MCA_pml=ob1 bash inside.sh)
    cp -r "$home"/work/{continued,whole,libraries} .]])
  t.contains(t.read("libraries"), "/env/lib/libhdf5", "/env/lib/libjansson")
  t.equal(t.results("continued").summary.ranks, 3)
  t.same_bits(t.results("whole"), t.results("continued"))
end)
