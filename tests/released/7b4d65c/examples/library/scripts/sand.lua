-- Sand that falls and piles up. It shows how to run a simulation at a steady rate.

-- A grain is its place in the palette. An empty cell is nil.
local grains, steps_done = {}, nil
local draining = false

local function index(x, y)
  return y * width + x + 1
end

-- Moves a grain one row down, if there is room at `to_x`.
local function fall(x, y, to_x)
  if to_x < 0 or to_x >= width or grains[index(to_x, y + 1)] then return false end
  grains[index(to_x, y + 1)], grains[index(x, y)] = grains[index(x, y)], nil
  return true
end

local function step(t)
  -- The bottom rows move first, so that no grain moves twice.
  for y = height - 2, 0, -1 do
    for x = 0, width - 1 do
      if grains[index(x, y)] and not fall(x, y, x) then
        local side = math.random(2) * 2 - 3
        if not fall(x, y, x + side) then fall(x, y, x - side) end
      end
    end
  end
  if draining then
    for x = 0, width - 1 do grains[index(x, height - 1)] = nil end
    draining = next(grains) ~= nil
    return
  end
  -- The floor opens once the pile has reached the spout.
  local spout = index(math.floor(noise(t / 2) * (width - 0.01)), 0)
  draining = grains[spout] ~= nil
  grains[spout] = 0.5 + 0.5 * math.sin(t / 2)
end

return {
  version = 1,
  description = "Coloured sand that piles up, and then runs out",
  parameters = {
    { name = "palette", type = "palette", default = "candy", description = "The sand's colours" },
    { name = "rate", min = 2, max = 60, default = 20, description = "Grains a second" },
  },
  frame = function(t, p)
    local steps = math.floor(t * p.rate)
    -- After a pause, only a few steps are made up for.
    for _ = 1, math.min(steps - (steps_done or steps), 4) do step(t) end
    steps_done = steps
  end,
  pixel = function(x, y, t, p)
    local grain = grains[index(x, y)]
    if not grain then return 0, 0, 0 end
    return p.palette(grain)
  end,
}
