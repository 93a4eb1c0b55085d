-- Answers lamdiff's cases, one JSON line each. Edit `run` to test your own implementation.
-- Runs in Lua 5.1 to 5.5 and LuaJIT. It may run in the Lua under test, so it leaves counting to the
-- library: a fault of an operator here would be blamed on a program that has none.

-- Runs a chunk that calls the global `report(value)` once.
-- To test a compiler or a minifier, pass `source` through it first.
local function run(source, report)
  local globals = setmetatable({ report = report }, { __index = _G })
  if setfenv then
    setfenv(assert(loadstring(source, "=case")), globals)()
  else
    assert(load(source, "=case", "t", globals))()
  end
end

local function quote(text)
  local function escape(char) return string.format("\\u%04x", char:byte()) end
  return '"' .. text:gsub('[%c"\\\128-\255]', escape) .. '"'
end

local function encode(value)
  if type(value) == "function" then return '{"fun":null}' end
  if type(value) == "boolean" then return tostring(value) end
  if type(value) == "string" then return quote(value) end
  local integer = type(value) == "number" and string.format("%.17g", value):match("^%-?%d+$")
  if integer then return integer end
  if type(value) ~= "table" then error("the result holds " .. tostring(value), 0) end
  local items = {}
  for _, item in ipairs(value) do table.insert(items, encode(item)) end
  return "[" .. table.concat(items, ",") .. "]"
end

local function result(source)
  local calls = {}
  run(source, function(value) table.insert(calls, { value }) end)
  if calls[2] or not calls[1] then error("report was called " .. #calls .. " times", 0) end
  return encode(calls[1][1])
end

-- A case is {"id":7,"source":"..."}, whose only escapes are for line breaks and quotes.
for line in io.lines() do
  local id, source = line:match('^{"id":(%d+),"source":"(.*)"}$')
  local ok, text = pcall(result, (source:gsub("\\(.)", { n = "\n", ['"'] = '"' })))
  local answer = ok and '"value":' .. text or '"error":' .. quote(tostring(text))
  io.write('{"id":', id, ",", answer, "}\n")
  io.flush()
end
