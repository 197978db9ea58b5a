# frozen_string_literal: true

require "minitest"

# The tests run below, before any `at_exit` of the project's can end the process.
Minitest.singleton_class.prepend(Module.new { def autorun; end })

module GhostRun
  # Watches each test itself, since plugins such as minitest-reporters remove reporters that they do not know.
  class Runner
    FAILED_ELSEWHERE = "minitest failed the run outside this file's tests, as in a plugin or in a test that a helper defines."

    def initialize(report, files, selection)
      @report = report
      @files = files
      @selection = selection
      @loaded_by = {}
      @left = Hash.new(0)
    end

    def run
      @files.each { |file| load_tests(file) }
      return @report.broken("These tests use test-unit. Ghost runs only RSpec and minitest.") if test_unit?

      @loaded_by.each_key do |suite|
        selected(suite, suite.methods_matching(/^test_/)).each { |name| @left[file_of(suite, name)] += 1 }
      end
      runner = self
      Minitest::Test.singleton_class.prepend(Module.new { define_method(:runnable_methods) { runner.selected(self, super()) } })
      Minitest::Test.prepend(Module.new { define_method(:run) { runner.watch(self) { super() } } })
      passed = Minitest.run([])
      @report.fail_run(RuntimeError.new(FAILED_ELSEWHERE)) unless passed || @report.failed?
      at_exit { Minitest.class_variable_get(:@@after_run).reverse_each(&:call) }
    end

    # Those of these methods of a class that are to run.
    def selected(suite, names)
      return names unless @loaded_by.key?(suite)

      names.select { |name| @selection.include?(file_of(suite, name), title_of(suite, name)) }
    end

    def watch(test)
      # A test may run another, as those of a plugin do.
      return yield if @busy || !@loaded_by.key?(test.class)

      begin
        @busy = true
        file = file_of(test.class, test.name)
        *suite, name = title_of(test.class, test.name)
        @report.start(file, name, suite)
        yield.tap { record(file, name, suite, test.failures.first) }
      ensure
        @busy = false
        $ghost_probes.leave
      end
    end

    private

    # A spec's method is numbered: `test_0001_adds an item`.
    def title_of(suite, name)
      [suite.name.to_s, name.to_s.sub(/\Atest_\d{4}_/, "")]
    end

    def load_tests(file)
      all = Minitest::Runnable.runnables
      known = all.size
      return all.slice!(known..-1) unless @report.loading(file) { require file }

      all.drop(known).each { |suite| @loaded_by[suite] = file }
    end

    def test_unit?
      defined?(::Test::Unit::AutoRunner) && @loaded_by.keys.all? { |suite| suite.methods_matching(/^test_/).empty? }
    end

    # Several files can open one class, and a class can inherit its tests.
    def file_of(suite, name)
      written = suite.method_defined?(name) && suite.instance_method(name).source_location&.first
      own = @files.include?(written) && suite.instance_method(name).owner == suite
      own ? written : @loaded_by[suite]
    end

    def record(file, name, suite, failure)
      case failure
      when nil then @report.result(file, name, suite, "passed")
      when Minitest::Skip then @report.result(file, name, suite, "skipped")
      when Minitest::UnexpectedError then @report.result(file, name, suite, "failed", failure.error)
      else @report.result(file, name, suite, "failed", failure, assertion: true)
      end
      (@left[file] -= 1).positive? ? @report.pause(file) : @report.done(file)
    end
  end
end
