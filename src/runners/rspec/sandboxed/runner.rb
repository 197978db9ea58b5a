# frozen_string_literal: true

require "rspec/core"

module GhostRun
  # Does what `rspec` does, but file by file, and goes on after one that does not load.
  class Runner
    def initialize(report, files)
      @report = report
      @files = files
      @config = RSpec.configuration
    end

    def run
      watch_errors_outside_examples
      configure
      groups = @outside ? {} : load_groups
      run_groups(groups) unless groups.empty?
      @report.give_up(@outside) if @outside
    end

    def example_started(notification)
      example = notification.example
      # An example with no title gets one from its last matcher, which depends on how far it gets.
      title = example.metadata[:description].to_s
      @name = title.empty? ? "the example at line #{example.metadata[:line_number]}" : title
      @suite = example.example_group.parent_groups.reverse.map { |group| group.description.to_s }
      @report.start(@file, @name, @suite)
    end

    def example_finished(notification)
      result = notification.example.execution_result
      return @report.result(@file, @name, @suite, result.status == :passed ? "passed" : "skipped") if result.status != :failed

      error = result.exception
      error = error.all_exceptions.first while error.respond_to?(:all_exceptions)
      @report.result(@file, @name, @suite, "failed", error, assertion: assertion?(error))
    end

    def failed_outside_examples(error)
      @file ? @report.result(@file, "", [], "failed", error) : @outside ||= error
    end

    private

    def watch_errors_outside_examples
      runner = self
      watcher = Module.new do
        define_method(:notify_non_example_exception) do |error, context|
          runner.failed_outside_examples(error)
          super(error, context)
        end
      end
      RSpec::Core::Reporter.prepend(watcher)
    end

    def configure
      RSpec::Core::Runner.disable_autorun!
      @config.output_stream = File.open(File::NULL, "w")
      RSpec::Core::ConfigurationOptions.new(["--no-fail-fast", *@files]).configure(@config)
    rescue Exception => e
      @outside ||= e
    end

    def load_groups
      all = RSpec.world.example_groups
      groups = @files.map do |file|
        known = all.size
        next [file, all.drop(known)] if @report.loading(file) { load file }

        all.slice!(known..-1)
        nil
      end
      RSpec.world.announce_filters
      groups.compact.to_h
    end

    def run_groups(groups)
      @config.reporter.register_listener(self, :example_started, :example_finished)
      @config.reporter.report(RSpec.world.example_count) do |reporter|
        @config.with_suite_hooks do
          groups.each { |file, own| run_file(file, own, reporter) } unless @outside
        end
      end
    end

    def run_file(file, groups, reporter)
      @report.start(@file = file)
      groups.each { |group| group.run(reporter) }
      @report.done(file)
      @file = nil
    end

    def assertion?(error)
      error.class.ancestors.any? do |kind|
        kind.name.to_s.match?(/\A(RSpec::.*(ExpectationNotMet|MockExpectation|PendingExampleFixed)Error|Minitest::Assertion)\z/)
      end
    end
  end

  # What a test has entered ends with it.
  module LeavesProbes
    def run(*)
      super
    ensure
      $ghost_probes.leave
    end
  end
  RSpec::Core::Example.prepend(LeavesProbes)
end
