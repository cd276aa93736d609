-- The generator, the driver, the runtime and generated kernels under AddressSanitizer and UBSan.
local t = require "support"
local FLAGS = "CFLAGS='-Og -fsanitize=address,undefined -fno-sanitize-recover=all'"

t.test("generating, running, restarting, studying and drawing", function()
  t.sh([[mkdir copy && cd "$R"
    cp -r build.ninja scripts generator driver runtime support schemes cases templates "$OLDPWD/copy"]])
  t.sh(FLAGS .. " ninja -C copy")
  local function clean(status, arguments, environment)
    local result =
      t.exits(status, t.shell(("%s %s copy/build/fluxsmith %s"):format(FLAGS, environment or "", arguments)))
    assert(not result.err:find("Sanitizer") and not result.err:find("runtime error"), result.err)
  end
  for name in t.sh('basename -s .lua "$R"/cases/*.lua'):gmatch("%S+") do
    clean(0, "check " .. name)
  end
  clean(0, "list")
  clean(0, "generate weno5_char_roe --backend cuda --out cuda")
  clean(2, "check " .. t.write("bad.lua", "return case { cels = 1 }"))
  -- MPI keeps memory to the end, so only lone processes are checked for leaks.
  local box, mpi =
    t.case("mixed") .. " --set dimension=3 --cells 21x13x14 --set mu=0.01 --set safeguard=false --set sweeps=2 ",
    "ASAN_OPTIONS=detect_leaks=0"
  clean(0, "run " .. box .. "--threads 2 --set steps=8 --set output_every=0.01 --out box")
  clean(0, "run " .. box .. "--ranks 3 --set steps=9 --restart box/checkpoint.h5", mpi)
  clean(0, "plot box --field vorticity")
  clean(0, "spectrum box")
  clean(0, "compare leblanc --schemes igr --set epsilon=0 --cells 51,90 --reference 200 --set t_end=1")
end)
