
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

Register-ArgumentCompleter -Native -CommandName 'unspool' -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)

    $commandElements = $commandAst.CommandElements
    $command = @(
        'unspool'
        for ($i = 1; $i -lt $commandElements.Count; $i++) {
            $element = $commandElements[$i]
            if ($element -isnot [StringConstantExpressionAst] -or
                $element.StringConstantType -ne [StringConstantType]::BareWord -or
                $element.Value.StartsWith('-') -or
                $element.Value -eq $wordToComplete) {
                break
        }
        $element.Value
    }) -join ';'

    $completions = @(switch ($command) {
        'unspool' {
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('-V', '-V ', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('--version', '--version', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('recover', 'recover', [CompletionResultType]::ParameterValue, 'The main job: extract every file, catalog it and write a report, in one pass')
            [CompletionResult]::new('image', 'image', [CompletionResultType]::ParameterValue, 'Read a reel from a tape drive into an image')
            [CompletionResult]::new('list', 'list', [CompletionResultType]::ParameterValue, 'Show a source''s volume, files, labels, formats and damage')
            [CompletionResult]::new('verify', 'verify', [CompletionResultType]::ParameterValue, 'Check every layer of each source; the exit status is 3 if any is damaged')
            [CompletionResult]::new('dump', 'dump', [CompletionResultType]::ParameterValue, 'Print every record with every field decoded, as JSON Lines')
            [CompletionResult]::new('extract', 'extract', [CompletionResultType]::ParameterValue, 'Write a source''s files out')
            [CompletionResult]::new('export', 'export', [CompletionResultType]::ParameterValue, 'Write soundings, tracks or profiles as CSV, GeoJSON or XYZ')
            [CompletionResult]::new('convert', 'convert', [CompletionResultType]::ParameterValue, 'Write a well-formed image of a tape; the exit status is 3 if its container is damaged')
            [CompletionResult]::new('merge', 'merge', [CompletionResultType]::ParameterValue, 'Make one best image from several reads of a reel')
            [CompletionResult]::new('index', 'index', [CompletionResultType]::ParameterValue, 'Catalog sources without extracting them')
            [CompletionResult]::new('query', 'query', [CompletionResultType]::ParameterValue, 'Find surveys in the catalog by time, place, format, name or state')
            [CompletionResult]::new('report', 'report', [CompletionResultType]::ParameterValue, 'Write the catalog as one HTML page, with a map, that works offline')
            [CompletionResult]::new('manual', 'manual', [CompletionResultType]::ParameterValue, 'Write the man pages and shell completions')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'unspool;recover' {
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The folder to write into')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The folder to write into')
            [CompletionResult]::new('--as', '--as', [CompletionResultType]::ParameterName, 'What to write of each file')
            [CompletionResult]::new('--container', '--container', [CompletionResultType]::ParameterName, 'How the source holds its blocks and tape marks')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The character code of the files')
            [CompletionResult]::new('--record-format', '--record-format', [CompletionResultType]::ParameterName, 'How records are laid in blocks')
            [CompletionResult]::new('--record-length', '--record-length', [CompletionResultType]::ParameterName, 'The length of a fixed record')
            [CompletionResult]::new('--read-as', '--read-as', [CompletionResultType]::ParameterName, 'The survey format of the files')
            [CompletionResult]::new('--crs', '--crs', [CompletionResultType]::ParameterName, 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string')
            [CompletionResult]::new('--century', '--century', [CompletionResultType]::ParameterName, 'Century of two-digit years, as its first two digits: 19 or 20')
            [CompletionResult]::new('--mounting', '--mounting', [CompletionResultType]::ParameterName, 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow')
            [CompletionResult]::new('--retries', '--retries', [CompletionResultType]::ParameterName, 'How often to read a bad block again; 0 for a reel that sheds its oxide')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--past-end', '--past-end', [CompletionResultType]::ParameterName, 'Read on behind the tape marks that close the recording, up to blank tape')
            [CompletionResult]::new('--resume', '--resume', [CompletionResultType]::ParameterName, 'Go on with an unfinished image, after checking that the reel is the same')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;image' {
            [CompletionResult]::new('--retries', '--retries', [CompletionResultType]::ParameterName, 'How often to read a bad block again; 0 for a reel that sheds its oxide')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--past-end', '--past-end', [CompletionResultType]::ParameterName, 'Read on behind the tape marks that close the recording, up to blank tape')
            [CompletionResult]::new('--resume', '--resume', [CompletionResultType]::ParameterName, 'Go on with an unfinished image, after checking that the reel is the same')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;list' {
            [CompletionResult]::new('--container', '--container', [CompletionResultType]::ParameterName, 'How the source holds its blocks and tape marks')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The character code of the files')
            [CompletionResult]::new('--record-format', '--record-format', [CompletionResultType]::ParameterName, 'How records are laid in blocks')
            [CompletionResult]::new('--record-length', '--record-length', [CompletionResultType]::ParameterName, 'The length of a fixed record')
            [CompletionResult]::new('--read-as', '--read-as', [CompletionResultType]::ParameterName, 'The survey format of the files')
            [CompletionResult]::new('--crs', '--crs', [CompletionResultType]::ParameterName, 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string')
            [CompletionResult]::new('--century', '--century', [CompletionResultType]::ParameterName, 'Century of two-digit years, as its first two digits: 19 or 20')
            [CompletionResult]::new('--mounting', '--mounting', [CompletionResultType]::ParameterName, 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--labels', '--labels', [CompletionResultType]::ParameterName, 'Print the text of every label too')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;verify' {
            [CompletionResult]::new('--container', '--container', [CompletionResultType]::ParameterName, 'How the source holds its blocks and tape marks')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The character code of the files')
            [CompletionResult]::new('--record-format', '--record-format', [CompletionResultType]::ParameterName, 'How records are laid in blocks')
            [CompletionResult]::new('--record-length', '--record-length', [CompletionResultType]::ParameterName, 'The length of a fixed record')
            [CompletionResult]::new('--read-as', '--read-as', [CompletionResultType]::ParameterName, 'The survey format of the files')
            [CompletionResult]::new('--crs', '--crs', [CompletionResultType]::ParameterName, 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string')
            [CompletionResult]::new('--century', '--century', [CompletionResultType]::ParameterName, 'Century of two-digit years, as its first two digits: 19 or 20')
            [CompletionResult]::new('--mounting', '--mounting', [CompletionResultType]::ParameterName, 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;dump' {
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'Only this file, numbered from 1 as `list` shows')
            [CompletionResult]::new('--container', '--container', [CompletionResultType]::ParameterName, 'How the source holds its blocks and tape marks')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The character code of the files')
            [CompletionResult]::new('--record-format', '--record-format', [CompletionResultType]::ParameterName, 'How records are laid in blocks')
            [CompletionResult]::new('--record-length', '--record-length', [CompletionResultType]::ParameterName, 'The length of a fixed record')
            [CompletionResult]::new('--read-as', '--read-as', [CompletionResultType]::ParameterName, 'The survey format of the files')
            [CompletionResult]::new('--crs', '--crs', [CompletionResultType]::ParameterName, 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string')
            [CompletionResult]::new('--century', '--century', [CompletionResultType]::ParameterName, 'Century of two-digit years, as its first two digits: 19 or 20')
            [CompletionResult]::new('--mounting', '--mounting', [CompletionResultType]::ParameterName, 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--blocks', '--blocks', [CompletionResultType]::ParameterName, 'Print the blocks instead, in hexadecimal beside their text')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;extract' {
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'Only this file, numbered from 1 as `list` shows')
            [CompletionResult]::new('--as', '--as', [CompletionResultType]::ParameterName, 'What to write of each file')
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The folder to write into, or - for standard output')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The folder to write into, or - for standard output')
            [CompletionResult]::new('--container', '--container', [CompletionResultType]::ParameterName, 'How the source holds its blocks and tape marks')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The character code of the files')
            [CompletionResult]::new('--record-format', '--record-format', [CompletionResultType]::ParameterName, 'How records are laid in blocks')
            [CompletionResult]::new('--record-length', '--record-length', [CompletionResultType]::ParameterName, 'The length of a fixed record')
            [CompletionResult]::new('--read-as', '--read-as', [CompletionResultType]::ParameterName, 'The survey format of the files')
            [CompletionResult]::new('--crs', '--crs', [CompletionResultType]::ParameterName, 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string')
            [CompletionResult]::new('--century', '--century', [CompletionResultType]::ParameterName, 'Century of two-digit years, as its first two digits: 19 or 20')
            [CompletionResult]::new('--mounting', '--mounting', [CompletionResultType]::ParameterName, 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;export' {
            [CompletionResult]::new('--as', '--as', [CompletionResultType]::ParameterName, 'How to write it')
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The file to write [default: standard output]')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The file to write [default: standard output]')
            [CompletionResult]::new('--from', '--from', [CompletionResultType]::ParameterName, 'Records from the start of this year, month, day or time, in UTC: 1991, 1991-03, 1991-03-29T09:25')
            [CompletionResult]::new('--to', '--to', [CompletionResultType]::ParameterName, 'Records up to the end of this year, month, day or time')
            [CompletionResult]::new('--bbox', '--bbox', [CompletionResultType]::ParameterName, 'Records in this box; W greater than E crosses the antimeridian')
            [CompletionResult]::new('--near', '--near', [CompletionResultType]::ParameterName, 'Records within --radius of this place: 134.5,32.25 or 134°30''E,32°15''N')
            [CompletionResult]::new('--radius', '--radius', [CompletionResultType]::ParameterName, 'Geodesic distance from --near: 500m, 50km or 12nm')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'Surveys in any of these formats')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Surveys with this text, in any case, in the name of the cruise, vessel, file or reel')
            [CompletionResult]::new('--container', '--container', [CompletionResultType]::ParameterName, 'How the source holds its blocks and tape marks')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The character code of the files')
            [CompletionResult]::new('--record-format', '--record-format', [CompletionResultType]::ParameterName, 'How records are laid in blocks')
            [CompletionResult]::new('--record-length', '--record-length', [CompletionResultType]::ParameterName, 'The length of a fixed record')
            [CompletionResult]::new('--read-as', '--read-as', [CompletionResultType]::ParameterName, 'The survey format of the files')
            [CompletionResult]::new('--crs', '--crs', [CompletionResultType]::ParameterName, 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string')
            [CompletionResult]::new('--century', '--century', [CompletionResultType]::ParameterName, 'Century of two-digit years, as its first two digits: 19 or 20')
            [CompletionResult]::new('--mounting', '--mounting', [CompletionResultType]::ParameterName, 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--all', '--all', [CompletionResultType]::ParameterName, 'Add the rows that are suspect, rejected or from calibration')
            [CompletionResult]::new('--damaged', '--damaged', [CompletionResultType]::ParameterName, 'Surveys that are not intact')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;convert' {
            [CompletionResult]::new('--to', '--to', [CompletionResultType]::ParameterName, 'The container to write [default: by OUT''s extension]')
            [CompletionResult]::new('--container', '--container', [CompletionResultType]::ParameterName, 'How the source holds its blocks and tape marks')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;merge' {
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The image to write')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The image to write')
            [CompletionResult]::new('--to', '--to', [CompletionResultType]::ParameterName, 'The container to write [default: by OUT''s extension, or else tap]')
            [CompletionResult]::new('--container', '--container', [CompletionResultType]::ParameterName, 'Read every source as this container, whatever it looks like')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;index' {
            [CompletionResult]::new('--container', '--container', [CompletionResultType]::ParameterName, 'How the source holds its blocks and tape marks')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The character code of the files')
            [CompletionResult]::new('--record-format', '--record-format', [CompletionResultType]::ParameterName, 'How records are laid in blocks')
            [CompletionResult]::new('--record-length', '--record-length', [CompletionResultType]::ParameterName, 'The length of a fixed record')
            [CompletionResult]::new('--read-as', '--read-as', [CompletionResultType]::ParameterName, 'The survey format of the files')
            [CompletionResult]::new('--crs', '--crs', [CompletionResultType]::ParameterName, 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string')
            [CompletionResult]::new('--century', '--century', [CompletionResultType]::ParameterName, 'Century of two-digit years, as its first two digits: 19 or 20')
            [CompletionResult]::new('--mounting', '--mounting', [CompletionResultType]::ParameterName, 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--prune', '--prune', [CompletionResultType]::ParameterName, 'Drop the sources that no longer exist')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;query' {
            [CompletionResult]::new('--as', '--as', [CompletionResultType]::ParameterName, 'How to print [default: table, or csv with --records]')
            [CompletionResult]::new('--from', '--from', [CompletionResultType]::ParameterName, 'Records from the start of this year, month, day or time, in UTC: 1991, 1991-03, 1991-03-29T09:25')
            [CompletionResult]::new('--to', '--to', [CompletionResultType]::ParameterName, 'Records up to the end of this year, month, day or time')
            [CompletionResult]::new('--bbox', '--bbox', [CompletionResultType]::ParameterName, 'Records in this box; W greater than E crosses the antimeridian')
            [CompletionResult]::new('--near', '--near', [CompletionResultType]::ParameterName, 'Records within --radius of this place: 134.5,32.25 or 134°30''E,32°15''N')
            [CompletionResult]::new('--radius', '--radius', [CompletionResultType]::ParameterName, 'Geodesic distance from --near: 500m, 50km or 12nm')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'Surveys in any of these formats')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Surveys with this text, in any case, in the name of the cruise, vessel, file or reel')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--records', '--records', [CompletionResultType]::ParameterName, 'List the matching records, not their surveys')
            [CompletionResult]::new('--damaged', '--damaged', [CompletionResultType]::ParameterName, 'Surveys that are not intact')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;report' {
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The page to write, or - for standard output')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The page to write, or - for standard output')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;manual' {
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The folder to write into')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The folder to write into')
            [CompletionResult]::new('--completions', '--completions', [CompletionResultType]::ParameterName, 'Print the completions for one shell instead')
            [CompletionResult]::new('--catalog', '--catalog', [CompletionResultType]::ParameterName, 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--jobs', '--jobs', [CompletionResultType]::ParameterName, 'How many sources to read at once [default: one for each core]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Report in JSON')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Overwrite what is in the way')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Show no progress, summaries or warnings')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unspool;help' {
            [CompletionResult]::new('recover', 'recover', [CompletionResultType]::ParameterValue, 'The main job: extract every file, catalog it and write a report, in one pass')
            [CompletionResult]::new('image', 'image', [CompletionResultType]::ParameterValue, 'Read a reel from a tape drive into an image')
            [CompletionResult]::new('list', 'list', [CompletionResultType]::ParameterValue, 'Show a source''s volume, files, labels, formats and damage')
            [CompletionResult]::new('verify', 'verify', [CompletionResultType]::ParameterValue, 'Check every layer of each source; the exit status is 3 if any is damaged')
            [CompletionResult]::new('dump', 'dump', [CompletionResultType]::ParameterValue, 'Print every record with every field decoded, as JSON Lines')
            [CompletionResult]::new('extract', 'extract', [CompletionResultType]::ParameterValue, 'Write a source''s files out')
            [CompletionResult]::new('export', 'export', [CompletionResultType]::ParameterValue, 'Write soundings, tracks or profiles as CSV, GeoJSON or XYZ')
            [CompletionResult]::new('convert', 'convert', [CompletionResultType]::ParameterValue, 'Write a well-formed image of a tape; the exit status is 3 if its container is damaged')
            [CompletionResult]::new('merge', 'merge', [CompletionResultType]::ParameterValue, 'Make one best image from several reads of a reel')
            [CompletionResult]::new('index', 'index', [CompletionResultType]::ParameterValue, 'Catalog sources without extracting them')
            [CompletionResult]::new('query', 'query', [CompletionResultType]::ParameterValue, 'Find surveys in the catalog by time, place, format, name or state')
            [CompletionResult]::new('report', 'report', [CompletionResultType]::ParameterValue, 'Write the catalog as one HTML page, with a map, that works offline')
            [CompletionResult]::new('manual', 'manual', [CompletionResultType]::ParameterValue, 'Write the man pages and shell completions')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'unspool;help;recover' {
            break
        }
        'unspool;help;image' {
            break
        }
        'unspool;help;list' {
            break
        }
        'unspool;help;verify' {
            break
        }
        'unspool;help;dump' {
            break
        }
        'unspool;help;extract' {
            break
        }
        'unspool;help;export' {
            break
        }
        'unspool;help;convert' {
            break
        }
        'unspool;help;merge' {
            break
        }
        'unspool;help;index' {
            break
        }
        'unspool;help;query' {
            break
        }
        'unspool;help;report' {
            break
        }
        'unspool;help;manual' {
            break
        }
        'unspool;help;help' {
            break
        }
    })

    $completions.Where{ $_.CompletionText -like "$wordToComplete*" } |
        Sort-Object -Property ListItemText
}
