-- SPDX-License-Identifier: GPL-2.0-or-later
-- A Wireshark plugin for what bgpd_ext sends; docs/wire-formats.md describes the bytes.
--
-- Wireshark's BGP dissector has no table that a plugin could join. So this is a post-dissector: it
-- reads each path attribute that the BGP dissector has found, and adds a tree of its own. It runs on
-- Lua 5.2 and 5.4, which share no operators for bits.

local proto = Proto("bgpd_ext", "BGP extensions of bgpd_ext")
local path_attributes = Field.new("bgp.update.path_attribute")

-- The names and defaults are those of "bgp ext code-point".
local CODE_POINTS = {
  {"container-attribute", 34},
  {"rpd-set", 0x80000018}, {"rpd-deny", 0x80000019},
  {"rpd-extended-set", 0x52504418}, {"rpd-extended-deny", 0x52504419},
  {"atom-route", 0x09}, {"atom-med", 0x0A}, {"atom-as-path", 0x0B},
  {"atom-community", 0xD5}, {"atom-large-community", 0xD6},
  {"atom-direction", 0xD7}, {"atom-vrf", 0xD8}, {"atom-peer-group", 0xD9},
  {"atom-peer-interface", 0xDA}, {"atom-peer-type", 0xDB}, {"atom-local-preference", 0xDC},
  {"match-ipv4", 0x0C}, {"match-ipv6", 0x0D}, {"match-as-path", 0x0E}, {"match-community", 0x0F},
  {"match-large-community", 0xD5}, {"match-back-references", 0xD6},
  {"metadata-container", 0xFF02}, {"bitmask-container", 0xFF01},
  {"bitmask-as", 1}, {"bitmask-ipv4", 2}, {"bitmask-ipv6", 3},
  {"bitmask-safi", 241}, {"reports-safi", 242},
}

local function preference_of(name)
  return (name:gsub("-", "_"))
end

-- Text, since a numeric preference can hold neither hexadecimal nor, in 4.0, the highest bit.
for _, row in ipairs(CODE_POINTS) do
  proto.prefs[preference_of(row[1])] = Pref.string(
    row[1], string.format(row[2] > 255 and "0x%X" or "%d", row[2]), "As in bgp ext code-point")
end

local function code(name)
  return tonumber(proto.prefs[preference_of(name)])
end

local fields = {}
for name, row in pairs({
  route = {"string", "Route"}, withdrawn = {"string", "Withdrawn"},
  distinguisher = {"uint32", "Distinguisher"}, peer = {"string", "Peer"},
  router = {"ipv4", "Router"}, node_target = {"ipv4", "Node Target"},
  container = {"string", "Container"}, bitmask_rt = {"string", "Bitmask Route Target"},
  origin_as = {"uint32", "Origin AS"}, source_as = {"uint32", "Source AS"},
  action = {"string", "Action"}, match = {"string", "Match"}, exclude = {"string", "Exclude"},
  set = {"string", "Set"}, originator = {"ipv4", "Originator"}, edited = {"string", "Edited"},
  expires = {"string", "Expires"}, description = {"string", "Description"},
  status = {"string", "Status"}, version = {"bytes", "Version"}, time = {"string", "Time"},
  neighbors = {"uint32", "Neighbors"}, changed = {"uint64", "Routes changed"},
  withheld = {"uint64", "Routes withheld"}, spared = {"uint64", "Routes spared"},
  reason = {"string", "Reason"}, moved = {"uint64", "Prefixes moved"},
  unreachable = {"uint64", "Prefixes unreachable"},
}) do
  fields[name] = ProtoField[row[1]]("bgpd_ext." .. name, row[2])
end
proto.fields = fields

local malformed = ProtoExpert.new("bgpd_ext.malformed", "Malformed", expert.group.MALFORMED,
                                  expert.severity.ERROR)
proto.experts = {malformed}

-- A reader over a TvbRange. Reading past its end raises an error, which dissect_attribute() shows.

local Reader = {}
Reader.__index = Reader

local function reader_of(range)
  return setmetatable({range = range, at = 0, size = range and range:len() or 0}, Reader)
end

function Reader:left()
  return self.size - self.at
end

-- Returns nil for no octets, since a TvbRange cannot be empty at the end of a buffer.
function Reader:take(count)
  if count < 0 or count > self:left() then
    error("a length runs past what holds it", 0)
  end
  self.at = self.at + count
  return count > 0 and self.range:range(self.at - count, count) or nil
end

function Reader:number(count)
  return self:take(count):uint()
end

function Reader:nested(count)
  return reader_of(self:take(count))
end

function Reader:address(count)
  local range = self:take(count)
  return tostring(count == 4 and range:ipv4() or range:ipv6())
end

-- As the router shows it: an octet that is not printable ASCII is \xNN.
function Reader:text()
  local range = self:take(self:left())
  return ((range and range:raw() or ""):gsub("[^ -~]", function(octet)
    return string.format("\\x%02x", octet:byte())
  end))
end

-- For "for": the type, a reader for the value, and the whole range of each TLV.
function Reader:tlvs()
  return function()
    if self:left() == 0 then
      return nil
    end
    local start, kind = self.at, self:number(1)
    local value = self:nested(self:number(2))
    return kind, value, self.range:range(start, self.at - start)
  end
end

local function has_bit(value, bit)
  return math.floor(value / bit) % 2 == 1
end

local function add_time(tree, field, range)
  local seconds = range:uint64():tonumber()
  tree:add(field, range, seconds == 0 and "never" or seconds >= 2 ^ 38 and "far in the future"
           or os.date("!%Y-%m-%dT%H:%M:%SZ", seconds))
end

-- Policies. Each atom becomes the words that configure it.

local function repeated(prefix, read)
  return function(value)
    local lines = {}
    while value:left() > 0 do
      lines[#lines + 1] = prefix .. " " .. read(value)
    end
    return lines
  end
end

local function named(prefix)
  return function(value)
    return {prefix .. " " .. value:text()}
  end
end

local function one_of(prefix, words)
  return repeated(prefix, function(value)
    local number = value:number(1)
    return words[number] or number
  end)
end

local function read_as(value)
  return string.format("%d", value:number(4))
end

local function read_community(value)
  return string.format("%d:%d", value:number(2), value:number(2))
end

local function read_large_community(value)
  return string.format("%d:%d:%d", value:number(4), value:number(4), value:number(4))
end

local function read_change(value)
  return (({[0] = "", "+", "-"})[value:number(1)] or "?") .. read_as(value)
end

local function read_prepend(value)
  return (read_as(value) .. " "):rep(value:number(1)):sub(1, -2)
end

local function range_reader(size)
  return function(value)
    local kind = math.floor(value:number(1) / 16)
    local text = value:address(size) .. "/" .. value:number(1)
    local lower, upper = value:number(1), value:number(1)
    return text .. (has_bit(kind, 1) and " ge " .. lower or "")
      .. (has_bit(kind, 2) and " le " .. upper or "")
  end
end

local function prefix_reader(size)
  return function(value)
    local length = value:number(1)
    local present = value:take(math.ceil(length / 8))
    local padded = ByteArray.new((present and present:bytes():tohex() or "") .. ("00"):rep(size))
    return reader_of(padded:tvb("Prefix"):range()):address(size) .. "/" .. length
  end
end

-- In a row, a name is a code point and a number is fixed. The first row that fits counts.
local function lines_of(rows, kind, value)
  for _, row in ipairs(rows) do
    if kind == (type(row[1]) == "string" and code(row[1]) or row[1]) then
      return row[2](value)
    end
  end
  return {string.format("unknown type %d, of %d octets", kind, value:left())}
end

local ROUTE_MATCHES = {
  {"match-ipv4", repeated("prefix", range_reader(4))},
  {"match-ipv6", repeated("prefix", range_reader(16))},
  {"match-as-path", named("as-path")},
  {"match-community", function(value)
    value:take(1)
    return repeated("community", read_community)(value)
  end},
  {"match-large-community", repeated("large-community", read_large_community)},
  {"match-back-references", named("as-path")},
}

local function route_atom(value)
  local lines = {}
  for kind, match in value:tlvs() do
    for _, line in ipairs(lines_of(ROUTE_MATCHES, kind, match)) do
      lines[#lines + 1] = line
    end
  end
  return lines
end

local ATOMS = {
  {1, repeated("peer-as", read_as)},
  {2, repeated("peer-prefix", prefix_reader(4))},
  {3, repeated("peer-prefix", prefix_reader(16))},
  {8, named("text")},
  {"atom-route", route_atom},
  {"atom-med", repeated("med", read_change)},
  {"atom-as-path", repeated("as-path prepend", read_prepend)},
  {"atom-community", repeated("community", read_community)},
  {"atom-large-community", repeated("large-community", read_large_community)},
  {"atom-direction", one_of("direction", {"in", "both"})},
  {"atom-vrf", named("vrf")},
  {"atom-peer-group", named("peer-group")},
  {"atom-peer-interface", named("peer-interface")},
  {"atom-peer-type", one_of("peer-type", {"external", "internal"})},
  {"atom-local-preference", repeated("local-preference", read_change)},
}

local function dissect_wide_community(tree, body)
  local range = body:take(4)
  local value = range:uint()
  local action = string.format("community 0x%08x", value)
  if value == code("rpd-set") or value == code("rpd-extended-set") then
    action = "set"
  elseif value == code("rpd-deny") or value == code("rpd-extended-deny") then
    action = "deny"
  end
  tree:add(fields.action, range, action)
  tree:add(fields.source_as, body:take(4))
  body:take(4)
  for part, atoms in body:tlvs() do
    local field = ({fields.match, fields.exclude, fields.set})[part]
    for kind, atom, whole in (field and atoms or reader_of(nil)):tlvs() do
      for _, line in ipairs(lines_of(ATOMS, kind, atom)) do
        tree:add(field, whole, line)
      end
    end
  end
end

-- The other containers.

local function add_text(tree, field, body)
  local text = body:nested(body:number(1))
  if text.range then
    tree:add(field, text.range, text:text())
  end
end

local function dissect_metadata(tree, body)
  tree:add(fields.originator, body:take(4))
  add_time(tree, fields.edited, body:take(8))
  add_time(tree, fields.expires, body:take(8))
  add_text(tree, fields.description, body)
end

local STATUSES = {"applied", "trial", "unsupported", "restricted", "suspended", "expired"}

local function dissect_report(tree, body)
  local status = body:take(1)
  tree:add(fields.status, status, STATUSES[status:uint()] or "unknown")
  tree:add(fields.version, body:take(8))
  add_time(tree, fields.time, body:take(8))
  tree:add(fields.neighbors, body:take(4))
  for _, count in ipairs({fields.changed, fields.withheld, fields.spared}) do
    tree:add(count, body:take(8))
  end
  add_text(tree, fields.reason, body)
  if body:left() >= 16 then
    tree:add(fields.moved, body:take(8))
    tree:add(fields.unreachable, body:take(8))
  end
end

-- Revision -01 of the draft has a sub-type of 2 where -00 has the administrator's length.
local function dissect_bitmask_targets(tree, body)
  while body:left() > 0 do
    local start, kind, size = body.at, body:number(1), body:number(1)
    size = size == 2 and body:number(1) or size
    local administrator = "unknown"
    if kind == code("bitmask-as") and size == 4 then
      administrator = read_as(body)
    elseif kind == code("bitmask-ipv4") and size == 4 then
      administrator = body:address(4)
    elseif kind == code("bitmask-ipv6") and size == 16 then
      administrator = "[" .. body:address(16) .. "]"
    else
      body:take(size)
    end
    local number, mask = body:number(4), body:take(body:number(1))
    tree:add(fields.bitmask_rt, body.range:range(start, body.at - start), string.format(
      "%s:%d:0x%s", administrator, number, mask and mask:bytes():tohex():lower() or ""))
  end
end

local CONTAINER_HEADER = 6
local CONTAINERS = {
  {0, "report", dissect_report},
  {1, "wide community", dissect_wide_community},
  {"bitmask-container", "bitmask target", dissect_bitmask_targets},
  {"metadata-container", "metadata", dissect_metadata},
}

-- Whether the containers fill the attribute exactly, if their lengths count this much of the header.
local function is_framed(range, counted)
  local at = 0
  while at + CONTAINER_HEADER <= range:len() and range:range(at + 4, 2):uint() >= counted do
    at = at + CONTAINER_HEADER + range:range(at + 4, 2):uint() - counted
  end
  return at == range:len()
end

local function dissect_containers(root, value)
  local counted = (value:left() == 0 or is_framed(value.range, 0)) and 0 or CONTAINER_HEADER
  while value:left() > 0 do
    local start, kind = value.at, value:number(2)
    value:take(2)
    local body = value:nested(value:number(2) - counted)
    local name, dissect = "type " .. kind, nil
    for _, row in ipairs(CONTAINERS) do
      if not dissect and kind == (type(row[1]) == "string" and code(row[1]) or row[1]) then
        name, dissect = row[2], row[3]
      end
    end
    local tree = root():add(fields.container, value.range:range(start, value.at - start), name)
    if dissect then
      dissect(tree, body)
    end
  end
end

local function dissect_node_targets(root, value)
  while value:left() >= 8 do
    local kind, subtype, identifier = value:number(1), value:number(1), value:take(4)
    value:take(2)
    if (kind == 0x01 or kind == 0x41) and subtype == 0x09 then
      root():add(fields.node_target, identifier)
        :append_text(kind == 0x41 and " (non-transitive)" or "")
    end
  end
end

-- The NLRI of the module's families. Each function adds a subtree for one route.

local function add_policy_key(parent, field, range, kind, key)
  key:take(1)
  local distinguisher = key:take(4)
  local tree = parent:add(field, range, string.format("%s %d", kind, distinguisher:uint()))
  tree:add(fields.distinguisher, distinguisher)
  tree:add(fields.peer, key.range, key:address(key:left() == 4 and 4 or 16))
  return tree
end

local function dissect_policy_nlri(parent, field, range, nlri)
  add_policy_key(parent, field, range, "policy", nlri)
end

local function report_dissector(kinds)
  return function(parent, field, range, nlri)
    local kind = kinds[nlri:number(1)] or "unknown"
    local tree = add_policy_key(parent, field, range, kind, nlri:nested(nlri:number(1)))
    if nlri:left() > 0 then
      tree:add(fields.router, nlri:take(4))
    end
  end
end

local function dissect_bitmask_nlri(parent, field, range, nlri)
  local is_default = nlri:left() == 0
  local tree = parent:add(field, range, is_default and "default membership" or "membership")
  if not is_default then
    tree:add(fields.origin_as, nlri:take(4))
    dissect_bitmask_targets(tree, nlri)
  end
end

local AFI_IPV4, AFI_RPD, SAFI_RPD = 1, 16398, 75

local function nlri_dissector(afi, safi)
  local reports = code("reports-safi") or 0
  if afi == AFI_IPV4 and safi == code("bitmask-safi") then
    return dissect_bitmask_nlri
  elseif afi ~= AFI_RPD then
    return nil
  elseif safi == SAFI_RPD then
    return dissect_policy_nlri
  elseif safi == reports then
    return report_dissector({"trial", "report on policy", "report on trial"})
  elseif safi == (({[254] = 1, [74] = 76})[reports] or reports + 1) then
    return report_dissector({nil, "request for reports on policy", "request for reports on trial"})
  end
end

local function dissect_routes(root, value, is_reach)
  local dissect = nlri_dissector(value:number(2), value:number(1))
  if dissect and is_reach then
    value:take(value:number(1) + 1)
  end
  while dissect and value:left() > 0 do
    local start = value.at
    local nlri = value:nested(value:number(1))
    dissect(root(), is_reach and fields.route or fields.withdrawn,
            value.range:range(start, value.at - start), nlri)
  end
end

local MP_REACH, MP_UNREACH, EXTENDED_COMMUNITIES, EXTENDED_LENGTH = 14, 15, 16, 0x10

local function dissect_attribute(root, range)
  local attribute = reader_of(range)
  local flags, kind = attribute:number(1), attribute:number(1)
  local value = attribute:nested(attribute:number(has_bit(flags, EXTENDED_LENGTH) and 2 or 1))
  if kind == MP_REACH or kind == MP_UNREACH then
    dissect_routes(root, value, kind == MP_REACH)
  elseif kind == EXTENDED_COMMUNITIES then
    dissect_node_targets(root, value)
  elseif kind == code("container-attribute") then
    dissect_containers(root, value)
  end
end

function proto.dissector(_, _, tree)
  local subtree
  for _, attribute in ipairs({path_attributes()}) do
    -- A packet with nothing of ours gets no tree.
    local function root()
      subtree = subtree or tree:add(proto, attribute.range)
      return subtree
    end
    local succeeded, fault = pcall(dissect_attribute, root, attribute.range)
    if not succeeded then
      root():add_proto_expert_info(malformed, "Malformed: " .. tostring(fault))
    end
  end
end

register_postdissector(proto, true)
