# frozen_string_literal: true

module GhostRun
  # A hook that runs after the tests, such as `at_exit` or `Minitest.after_run`, can still fail the run.
  class Ending
    EXIT_AT_ONCE = Process.method(:exit!)

    def initialize(report)
      @report = report
    end

    # Before the project loads, since the first hook to be registered runs last.
    def install
      at_exit { conclude($!) }
      ending = self
      # `exit!` runs no further hook.
      [Kernel, Kernel.singleton_class, Process.singleton_class].each do |holder|
        holder.send(:remove_method, :exit!)
        holder.define_method(:exit!) { |status = false| ending.exit_at_once(status, caller) }
      end
      Kernel.send(:private, :exit!)
    end

    def exit_at_once(status, backtrace)
      error = SystemExit.new(status, "A hook ended the run with `exit!`.")
      error.set_backtrace(backtrace)
      conclude(error)
      EXIT_AT_ONCE.call(status)
    end

    # `error` is what the last hook to fail has raised. Before the tests are over, this does nothing.
    def conclude(error)
      return unless @report.finished?

      @report.fail_run(error) if failure?(error) && !@report.failed?
      [STDOUT, STDERR].each { |stream| stream.flush unless stream.closed? }
      EXIT_AT_ONCE.call(!@report.failed?)
    end

    private

    # The coverage of a few tests means nothing, so its limit does not count.
    def failure?(error)
      return false if error.nil? || (error.is_a?(SystemExit) && error.success?)

      Array(error.backtrace).none? { |line| line.include?("/simplecov") }
    end
  end
end
