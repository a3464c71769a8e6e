-- Lights that leave trails. It shows how to fade at the same speed at any frame rate.

-- For each pixel, these hold when a light was last there, and which light that was.
local visited, visitor = {}, {}
local before

local function mark(light, time)
  local x = 0.5 + 0.5 * math.sin(time * (0.9 + random(light, 1)) + 7 * light)
  local y = 0.5 + 0.5 * math.sin(time * (0.9 + random(light, 2)) + 3 * light)
  local at = math.floor(y * (height - 0.01)) * width + math.floor(x * (width - 0.01))
  visited[at], visitor[at] = time, light
end

return {
  version = 1,
  description = "Lights that swing about and leave fading trails",
  parameters = {
    { name = "palette", type = "palette", default = "neon", description = "The lights' colours" },
    { name = "lights", type = "integer", min = 1, max = 12, default = 4, description = "How many" },
    { name = "trail", min = 0.1, max = 5, default = 0.8, description = "Seconds to fade to half" },
  },
  frame = function(t, p)
    -- The whole way since the last picture is marked, so that a trail has no gaps.
    local from = math.max(before or t, t - 0.25)
    for light = 1, p.lights do
      for share = 0, 1, 1 / 16 do mark(light, from + share * (t - from)) end
    end
    before = t
  end,
  pixel = function(x, y, t, p)
    local at = y * width + x
    if not visited[at] or visited[at] > t + 0.001 then return 0, 0, 0 end
    local level = 0.5 ^ ((t - visited[at]) / p.trail)
    local r, g, b = p.palette((visitor[at] - 0.5) / p.lights)
    return r * level, g * level, b * level
  end,
}
