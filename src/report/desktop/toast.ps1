param([string]$Title, [string]$Body)
$ErrorActionPreference = 'Stop'
$toasts = [Windows.UI.Notifications.ToastNotificationManager, Windows.UI.Notifications, ContentType = WindowsRuntime]
$content = $toasts::GetTemplateContent([Windows.UI.Notifications.ToastTemplateType]::ToastText02)
$lines = $content.GetElementsByTagName('text')
$index = 0
foreach ($encoded in $Title, $Body) {
    $text = [Text.Encoding]::UTF8.GetString([Convert]::FromBase64String($encoded))
    [void]$lines.Item($index).AppendChild($content.CreateTextNode($text))
    $index += 1
}
# Windows drops a toast from an application that is not registered, and PowerShell always is.
$application = '{1AC14E77-02E7-4E5D-B744-2EB1AE5198B7}\WindowsPowerShell\v1.0\powershell.exe'
$toasts::CreateToastNotifier($application).Show([Windows.UI.Notifications.ToastNotification]::new($content))
