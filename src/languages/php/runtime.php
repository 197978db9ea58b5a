<?php

/** What instrumented code calls. See `Probes` in contracts/probes.ts. */
final class GhostProbes
{
    private const MOST_STEPS = 200000;

    private static $label = '';
    private static $mutant = null;
    private static $steps = 0;
    private static $seen = [];

    private $zone = null;

    /** The conditions hold as long as the test keeps what this gives, so they reach no other test's set-up. */
    public static function enter(string $label, ?int $mutant, ?string $zone): self
    {
        [self::$label, self::$mutant, self::$steps] = [$label, $mutant, 0];
        $scope = new self();
        // Laravel sets the zone itself, so its tests may count on it.
        if ($zone !== null && !class_exists('Illuminate\Foundation\Application', false)) {
            $scope->zone = date_default_timezone_get();
            date_default_timezone_set($zone);
        }
        return $scope;
    }

    public function __destruct()
    {
        [self::$label, self::$mutant] = ['', null];
        if ($this->zone !== null) {
            date_default_timezone_set($this->zone);
        }
    }

    public static function on(int $mutant): bool
    {
        static $forWholeRun = null;
        $forWholeRun = $forWholeRun ?? (int) (getenv('GHOST_MUTANT') === false ? -1 : getenv('GHOST_MUTANT'));
        return (self::$mutant ?? $forWholeRun) === $mutant;
    }

    public static function either(int $branch, $condition)
    {
        self::hit($condition ? $branch : $branch + 1);
        return $condition;
    }

    public static function hit(int $branch): void
    {
        if (self::$mutant !== null && ++self::$steps > self::MOST_STEPS) {
            throw new Error('the mutant does not finish');
        }
        if (isset(self::$seen[self::$label][$branch])) {
            return;
        }
        self::$seen[self::$label][$branch] = true;
        $log = getenv('GHOST_PROBE_LOG');
        if ($log !== false) {
            file_put_contents($log, '{"label":"' . self::$label . '","branch":' . $branch . "}\n", FILE_APPEND);
        }
    }
}
