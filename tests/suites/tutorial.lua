-- The tutorial's commands print what it says.
local t = require "support"

-- Each is a `command` and the `lines` that follow it.
local function commands_in(page)
  local commands = {}
  for block in page:gmatch("```console\n(.-)```") do
    for line in block:gmatch("[^\n]+") do
      local command = line:match("^%$ fluxsmith (.*)")
      if command then
        table.insert(commands, { command = command, lines = {} })
      else
        table.insert(commands[#commands].lines, line)
      end
    end
  end
  return commands
end

-- A settled force may differ in its last digits from one processor to another.
local function agrees(printed, promised)
  local words = printed:gmatch("[^%s,]+")
  for word in promised:gmatch("[^%s,]+") do
    if word == "..." then return end
    local found = words()
    if tonumber(word) then
      local value = tonumber(word)
      t.near(tonumber(found), value, 0.01 * math.abs(value) + (word:find("e") and 0 or 3e-4), printed)
    else
      t.equal(found, word, printed)
    end
  end
  t.equal(words(), nil, "the rest of " .. printed)
end

t.study("every command prints what the page shows", function()
  local examples = t.examples("docs/tutorial.md")
  for _, name in ipairs(examples) do
    t.write(name, examples[name])
  end
  local commands = commands_in(t.read(t.root .. "/docs/tutorial.md"))
  t.below(8, #commands, "8, against the count of commands,")
  for _, step in ipairs(commands) do
    local printed = t.exits(0, t.fluxsmith(step.command)).out:gmatch("[^\n]+")
    for _, line in ipairs(step.lines) do
      agrees(printed() or "", line)
    end
    t.equal(printed(), nil, "what else is printed by " .. step.command)
  end
end)

t.test("the gallery has a small picture of each shipped case", function()
  local page = t.read(t.root .. "/docs/gallery.md")
  for name in t.sh('basename -s .lua "$R"/cases/*.lua'):gmatch("%S+") do
    t.contains(page, ("(gallery/%s.png)"):format(name))
    t.below(#t.read(("%s/docs/gallery/%s.png"):format(t.root, name)), 80000, "the bytes of " .. name)
  end
end)
