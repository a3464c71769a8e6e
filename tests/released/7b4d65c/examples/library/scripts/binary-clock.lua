-- A clock that counts in binary. It shows the time of day, a flag, and colours as parameters.

-- Hours, minutes and seconds each have a band of six bits. The lowest bit is on the right.
local BITS = 6

return {
  version = 1,
  description = "The time in binary: hours, minutes and seconds",
  parameters = {
    { name = "color", type = "color", default = "#ffb43c", description = "A bit that is 1" },
    { name = "unlit", type = "color", default = "#101c38", description = "A bit that is 0" },
    { name = "seconds", type = "flag", default = true, description = "Show the third band" },
  },
  pixel = function(x, y, t, p)
    local now = math.floor(time_of_day)
    local numbers = { now // 3600, now // 60 % 60, p.seconds and now % 60 or nil }
    local band, bit = y * #numbers // height, x * BITS // width
    -- Where there is room, a dark line parts each bit from the next.
    local last_row = height >= 2 * #numbers and (y + 1) * #numbers // height > band
    local last_column = width >= 2 * BITS and (x + 1) * BITS // width > bit
    if last_row or last_column then return 0, 0, 0 end

    local color = numbers[band + 1] >> (BITS - 1 - bit) & 1 == 1 and p.color or p.unlit
    return color.r, color.g, color.b
  end,
}
