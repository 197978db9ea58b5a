# frozen_string_literal: true

# ruby main.rb RUNNER_FILE ROOT REPORT REQUIRES FILE...
#
# With `--wait` in place of the files, it loads the test framework and then waits for them. See spare.rb.
# Nothing here loads a gem before Bundler does, not even json: the project may have locked another version.
require_relative "../../../languages/ruby/probes"
require_relative "ending"
require_relative "report"
require_relative "selection"
require_relative "spare"

runner, root, path, requires, *files = ARGV.slice!(0..-1).map { |word| word.dup.force_encoding("UTF-8") }
waits = files.delete("--wait")
report = GhostRun::Report.new(path, root, files)
GhostRun::Ending.new(report).install
spare = GhostRun::Spare.new if waits

begin
  if ENV["BUNDLE_GEMFILE"]
    require "bundler"
    Bundler.setup
  end
  require runner
  if spare
    files = spare.wait_for_files
    report.expect(files)
  end
  # Before the project's own tools replace the clock, so that a time which they freeze stays frozen.
  require_relative "clock" if files.any? { |file| File.file?(file) && File.binread(file).include?("clock_shift:") }
  requires.split.each { |feature| require feature }
rescue Exception => e
  report.give_up(e)
else
  GhostRun::Runner.new(report, files, GhostRun::Selection.new(ENV["GHOST_ONLY"])).run
end

# The coverage of a few tests means nothing, and its report takes long to write.
SimpleCov.running = false if defined?(SimpleCov) && SimpleCov.respond_to?(:running=)
report.finish
