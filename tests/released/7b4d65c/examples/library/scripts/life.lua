-- Conway's Game of Life. It shows how a script keeps a grid from one picture to the next.

-- Each cell holds its age in generations, or 0 if it is dead. The edges wrap around.
local ages, generation, due = {}, 0, 0

local function index(x, y)
  return (y % height) * width + x % width + 1
end

local function sow(density)
  for i = 1, width * height do
    ages[i] = math.random() < density and 1 or 0
  end
end

local function neighbours(x, y)
  local count = 0
  for dy = -1, 1 do
    for dx = -1, 1 do
      if (dx ~= 0 or dy ~= 0) and ages[index(x + dx, y + dy)] > 0 then count = count + 1 end
    end
  end
  return count
end

-- Works out the next generation, and returns how many cells were born.
local function step()
  local next_ages, births = {}, 0
  for y = 0, height - 1 do
    for x = 0, width - 1 do
      local age, around = ages[index(x, y)], neighbours(x, y)
      local lives = around == 3 or (around == 2 and age > 0)
      next_ages[index(x, y)] = lives and age + 1 or 0
      if lives and age == 0 then births = births + 1 end
    end
  end
  ages = next_ages
  return births
end

return {
  version = 1,
  description = "The Game of Life, with each cell coloured by its age",
  parameters = {
    { name = "palette", type = "palette", default = "citrus", description = "From young to old" },
    { name = "rate", min = 1, max = 30, default = 6, description = "Generations a second" },
    { name = "density", min = 0.1, max = 0.6, default = 0.3, description = "How full it starts" },
  },
  frame = function(t, p)
    -- The time can also jump back, on a wall or when the clock is set.
    if t < due and t > due - 2 then return end
    due = t + 1 / p.rate
    -- A world that stands still, or that has run for long, starts again.
    if generation % 300 == 0 or step() == 0 then sow(p.density) end
    generation = generation + 1
  end,
  pixel = function(x, y, t, p)
    local age = ages[index(x, y)]
    if age == 0 then return 0, 0, 0 end
    return p.palette(age / 8)
  end,
}
