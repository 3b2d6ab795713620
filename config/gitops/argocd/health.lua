-- Argo CD health of a HyperVerification or a BarrierSearch.
local status = obj.status or {}
local conditions = {}
for _, condition in ipairs(status.conditions or {}) do
  conditions[condition.type] = condition
end
local function holds(kind)
  return conditions[kind] ~= nil and conditions[kind].status == "True"
end

local ready = conditions["Ready"]
if ready == nil or status.observedGeneration ~= obj.metadata.generation then
  return { status = "Progressing", message = "The operator has not seen this spec yet." }
end
-- A blocked object goes on when the cause goes, so it is still progressing.
local health = "Progressing"
if holds("Stalled") then
  health = "Degraded"
elseif holds("Suspended") then
  health = "Suspended"
elseif holds("Ready") then
  health = "Healthy"
end
return { status = health, message = ready.reason .. ": " .. ready.message }
