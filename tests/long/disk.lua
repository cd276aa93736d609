-- A write that fails, on any rank, ends the run with its cause, and never costs a checkpoint.
local t = require "support"
t.compile_quickly()
local CASE = "sod --cells 4000 --set t_end=1e6 --set safeguard=false "

-- Returns a function that continues a run of 10 steps to 20, with some write spoilt; nil if there was no such write.
local function spoiler()
  t.sh('${CC:-cc} -D_GNU_SOURCE -shared -fPIC "$R/tests/tools/failing_writes.c" -o failing.so -ldl')
  t.sh(('"$F" run %s--set steps=10 --out start --quiet'):format(CASE))
  return function(file, ranks, rank, at, mode)
    local result = t.shell(
      ([[rm -rf run mark; cp -r start run; FAIL_MARK=$PWD/mark FAIL_FILE=%s FAIL_RANK=%d FAIL_AT=%d FAIL_MODE=%s \
      LD_PRELOAD=$PWD/failing.so timeout -s KILL 60 "$F" run %s--set steps=20 --ranks %d \
      --restart run/checkpoint.h5]]):format(file, rank, at, mode, CASE, ranks)
    )
    if t.exists("mark") then return result end
    t.exits(0, result)
  end
end

local function keeps_checkpoint(result, cause)
  t.contains(t.exits(1, result).err, "cannot write run/checkpoint.h5: " .. cause)
  assert(t.read("run/checkpoint.h5") == t.read("start/checkpoint.h5"), "the checkpoint changed")
  t.equal(t.sh("ls -A run | grep -c part || true"), "0\n", "the count of files left half written")
  t.equal(t.json("run/summary.json").status, "failed")
end

t.test("each single write of a checkpoint fails in turn, on each of 4 ranks", function()
  local spoil = spoiler()
  for rank = 0, 3 do
    local at = 1
    for result in function() return spoil("checkpoint", 4, rank, at, "once") end do
      keeps_checkpoint(result, "No space left on device")
      at = at + 1
    end
    t.below(4, at, "the count of datasets, against that of writes,")
  end
end)

t.test("writes that keep failing, or that fail and say nothing", function()
  local spoil = spoiler()
  for rank = 0, 3 do
    keeps_checkpoint(spoil("checkpoint", 4, rank, 1 + rank, "always"), "No space left on device")
    -- The density, after rank 0's header: a lost write of zeros, as the momentum is far from the jump, would lose
    -- nothing.
    keeps_checkpoint(
      spoil("checkpoint", 4, rank, rank == 0 and 2 or 1, "silently"),
      "it does not read back as it was written"
    )
  end
end)

t.test("a write that HDF5 itself loses never leaves a checkpoint that cannot restart", function()
  local spoil, at, caught = spoiler(), 1, 0
  for result in function() return spoil("checkpoint", 1, 0, at, "silently") end do
    caught = caught + result.status
    t.exits(0, t.fluxsmith("run " .. CASE .. "--set steps=21 --restart run/checkpoint.h5"))
    at = at + 1
  end
  t.below(4, caught, "the count of datasets, against that of faults caught,")
end)

t.test("snapshots and tables likewise", function()
  local spoil = spoiler()
  for _, row in ipairs {
    { "final.h5", 0 },
    { "final.h5", 3 },
    { "final.csv", 0 },
    { "series.xdmf", 0 },
    { "history.csv", 0 },
  } do
    t.contains(
      t.exits(1, spoil(row[1], 4, row[2], 1, "once")).err,
      ("cannot write run/%s: No space left on device"):format(row[1])
    )
    t.equal(t.json("run/summary.json").status, "failed")
    if row[1]:find("final") then t.equal(t.exists("run/" .. row[1]), false) end
  end
  t.contains(t.exits(1, spoil("final.h5", 4, 2, 3, "silently")).err, "cannot write run/final.h5: it does not read back")
end)

t.test("a disk that really fills up, at any point of a checkpoint, on 4 ranks", function()
  if t.shell("mkdir disk && unshare -rm mount -t tmpfs none disk").status ~= 0 then
    t.skip("a small disk cannot be mounted here")
  end
  t.sh(('"$F" run %s--set steps=10 --out start --quiet && rm start/final.*'):format(CASE))
  for _, free in ipairs { 24, 60, 100 } do
    t.write(
      "fill.sh",
      ([[mount -t tmpfs -o size=1M none disk; rm -rf kept; cp -r start disk/run
      head -c 1M /dev/zero > disk/filler; truncate -s -%dk disk/filler
      timeout -s KILL 60 "$F" run %s--set steps=20 --ranks 4 --restart disk/run/checkpoint.h5; echo "status $?" >&2
      cp -r disk/run kept]]):format(free, CASE)
    )
    t.contains(
      t.shell("unshare -rm bash fill.sh").err,
      "cannot write disk/run/checkpoint.h5: No space left on device",
      "status 1"
    )
    assert(t.read("kept/checkpoint.h5") == t.read("start/checkpoint.h5"), "the checkpoint changed")
  end
end)
