# frozen_string_literal: true

require "date"

class << Time
  alias now_without_ghost now

  def now(**options)
    now_without_ghost(**options) + $ghost_probes.clock_shift
  end
end

class << Date
  alias today_without_ghost today

  def today(*start)
    time = Time.now_without_ghost + $ghost_probes.clock_shift
    civil(time.year, time.month, time.day, *start)
  end
end
