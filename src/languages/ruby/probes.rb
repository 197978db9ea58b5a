# frozen_string_literal: true

module GhostRun
  # What instrumented code calls. See `Probes` in contracts/probes.ts.
  class Probes
    # No StandardError, so that a plain `rescue` lets it pass.
    class Endless < Exception; end

    MOST_STEPS = 300_000
    MOST_SECONDS = 5

    attr_reader :clock_shift

    def initialize
      path = ENV["GHOST_PROBE_LOG"]
      # Opened now, since a test may replace File.
      @log = path && File.open(path, "ab").tap { |file| file.sync = true }
      @for_whole_run = ENV["GHOST_MUTANT"]&.to_i
      @seen = Hash.new { |all, label| all[label] = {} }
      leave
    end

    def enter(label:, mutant: nil, clock_shift: 0, zone: nil)
      leave
      @label = label
      @clock_shift = clock_shift
      @restore_zone = switch_zone(zone) if zone
      @mutant = mutant if mutant
      @watchdog = watch(Thread.current) if mutant
    end

    def leave
      @watchdog&.kill
      @restore_zone&.call
      @watchdog = @restore_zone = nil
      @label = ""
      @mutant = @for_whole_run
      @steps = @clock_shift = 0
    end

    def on?(mutant)
      @mutant == mutant
    end

    def hit(branch, value = nil)
      raise Endless, "the mutant does not finish" if @watchdog && (@steps += 1) > MOST_STEPS
      return value if @seen[@label][branch]

      @seen[@label][branch] = true
      @log&.syswrite(%({"label":"#{@label}","branch":#{branch}}\n))
      value
    end

    private

    def switch_zone(zone)
      before = ENV["TZ"]
      ENV["TZ"] = zone
      -> { ENV["TZ"] = before }
    end

    # A mutant can block, or loop in a block, without taking a step.
    def watch(thread)
      Thread.new do
        loop do
          sleep MOST_SECONDS
          thread.raise(Endless, "the mutant does not finish")
        end
      end
    end
  end
end

$ghost_probes = GhostRun::Probes.new
