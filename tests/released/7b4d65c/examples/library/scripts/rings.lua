-- Draws rings that spread from the middle. Save this file while it plays to see your changes.
return {
  version = 1,
  description = "Rings that run out from the middle",
  parameters = {
    { name = "palette", type = "palette", default = "sunset", description = "Their colours" },
    { name = "spacing", min = 3, max = 20, default = 7, description = "Pixels between two" },
  },
  pixel = function(x, y, t, p)
    local distance = math.sqrt((x - (width - 1) / 2) ^ 2 + (y - (height - 1) / 2) ^ 2)
    return p.palette(0.5 + 0.5 * math.cos(2 * math.pi * (distance / p.spacing - t / 2)))
  end,
}
