# frozen_string_literal: true

require "rspec/core"

module GhostRun
  # Does what `rspec` does, but file by file, and goes on after one that does not load.
  class Runner
    TOLD_TO_QUIT = "RSpec was told to quit, so the remaining examples did not run.\n" \
                   "Run `rspec` yourself, and fix what it reports."

    def initialize(report, files, selection)
      @report = report
      @files = files
      @selection = selection
      @config = RSpec.configuration
    end

    def run
      watch_errors_outside_examples
      configure
      groups = @outside ? {} : load_groups
      run_groups(groups) unless groups.empty?
      return unless @outside

      @began ? @report.fail_run(@outside) : @report.give_up(@outside)
    end

    def example_started(notification)
      *@suite, @name = title_of(notification.example)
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
      @file ? @report.fail_file(@file, error) : @outside ||= error
    end

    private

    # Its groups, and then its name.
    def title_of(example)
      # An example with no title gets one from its last matcher, which depends on how far it gets.
      name = example.metadata[:description].to_s
      name = "the example at line #{example.metadata[:line_number]}" if name.empty?
      [*example.example_group.parent_groups.reverse.map { |group| group.description.to_s }, name]
    end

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

    def keep_selected(file, groups)
      groups.flat_map(&:descendants).each do |group|
        group.filtered_examples.select! { |example| @selection.include?(file, title_of(example)) }
      end
    end

    def run_groups(groups)
      groups.each { |file, own| keep_selected(file, own) if @selection.narrows?(file) }
      @config.reporter.register_listener(self, :example_started, :example_finished)
      @config.reporter.report(RSpec.world.example_count) do |reporter|
        @config.with_suite_hooks do
          groups.each { |file, own| run_file(file, own, reporter) } unless @outside
        end
      end
    end

    def run_file(file, groups, reporter)
      @began = true
      @report.start(@file = file)
      groups.each { |group| group.run(reporter) }
      @report.leave_out(file, TOLD_TO_QUIT) if RSpec.world.wants_to_quit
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
