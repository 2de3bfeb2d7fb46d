# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_unspool_global_optspecs
    string join \n catalog= json force q/quiet j/jobs= h/help V/version
end

function __fish_unspool_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_unspool_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_unspool_using_subcommand
    set -l cmd (__fish_unspool_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c unspool -n "__fish_unspool_needs_command" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_needs_command" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_needs_command" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_needs_command" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_needs_command" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_needs_command" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_needs_command" -s V -l version -d 'Print version'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "recover" -d 'The main job: extract every file, catalog it and write a report, in one pass'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "image" -d 'Read a reel from a tape drive into an image'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "list" -d 'Show a source\'s volume, files, labels, formats and damage'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "verify" -d 'Check every layer of each source; the exit status is 3 if any is damaged'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "dump" -d 'Print every record with every field decoded, as JSON Lines'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "extract" -d 'Write a source\'s files out'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "export" -d 'Write soundings, tracks or profiles as CSV, GeoJSON or XYZ'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "convert" -d 'Write a well-formed image of a tape; the exit status is 3 if its container is damaged'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "merge" -d 'Make one best image from several reads of a reel'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "index" -d 'Catalog sources without extracting them'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "query" -d 'Find surveys in the catalog by time, place, format, name or state'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "report" -d 'Write the catalog as one HTML page, with a map, that works offline'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "manual" -d 'Write the man pages and shell completions'
complete -c unspool -n "__fish_unspool_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c unspool -n "__fish_unspool_using_subcommand recover" -s o -l output -d 'The folder to write into' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l as -d 'What to write of each file' -r -f -a "raw\t'The blocks joined'
records\t'The same without control words and padding'
text\t'UTF-8, a line a record'"
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l container -d 'How the source holds its blocks and tape marks' -r -f -a "tap\t'SIMH'
e11\t'Ersatz-11: SIMH without padding'
tpc\t'A 16-bit length before each block'
p7b\t'Seven-track, a flag bit on each block\'s first character'
aws\t'AWSTAPE'
het\t'Hercules: AWS with compressed blocks'
faketape\t'FLEX-ES FakeTape'
flat\t'A whole reel copied without its framing'
file\t'A plain disk file'"
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l encoding -d 'The character code of the files' -r -f -a "ascii\t'ASCII'
ebcdic-037\t'EBCDIC, United States and Canada'
ebcdic-273\t'EBCDIC, Germany and Austria'
ebcdic-285\t'EBCDIC, United Kingdom'
ebcdic-500\t'EBCDIC, international'
ebcdic-1047\t'EBCDIC, Unix on IBM mainframes'
ebcdic-1140\t'EBCDIC, as 037 with the euro sign'
bcd\t'Seven-track BCD'
bcd-7090\t'Seven-track BCD in the order of the IBM 7090\'s memory'
utf-8\t'UTF-8'
utf-16le\t'UTF-16, low byte first'
utf-16be\t'UTF-16, high byte first'
windows-1252\t'Windows-1252, which includes Latin-1'
binary\t'Not text'"
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l record-format -d 'How records are laid in blocks' -r -f -a "F\t'Fixed length, one to a block'
FB\t'Fixed length, blocked'
U\t'One record to a block'
V\t'IBM variable length'
VB\t'IBM variable length, blocked'
VS\t'IBM spanned'
VBS\t'IBM spanned, blocked'
D\t'ANSI variable length, with record control words'
S\t'ANSI spanned'
lines\t'Text with line ends'
stream\t'Bytes with no records in them'"
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l record-length -d 'The length of a fixed record' -r
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l read-as -d 'The survey format of the files' -r -f -a "hydrosweep-ds\t''
ukooa-p2\t''
nodef-1\t''
elac-xse\t''
swathplus\t''
ukooa-p1\t''
mgd77\t''
seg-y\t''"
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l crs -d 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string' -r
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l century -d 'Century of two-digit years, as its first two digits: 19 or 20' -r
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l mounting -d 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow' -r
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l retries -d 'How often to read a bad block again; 0 for a reel that sheds its oxide' -r
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand recover" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l past-end -d 'Read on behind the tape marks that close the recording, up to blank tape'
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l resume -d 'Go on with an unfinished image, after checking that the reel is the same'
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand recover" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand recover" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand recover" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand image" -l retries -d 'How often to read a bad block again; 0 for a reel that sheds its oxide' -r
complete -c unspool -n "__fish_unspool_using_subcommand image" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand image" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand image" -l past-end -d 'Read on behind the tape marks that close the recording, up to blank tape'
complete -c unspool -n "__fish_unspool_using_subcommand image" -l resume -d 'Go on with an unfinished image, after checking that the reel is the same'
complete -c unspool -n "__fish_unspool_using_subcommand image" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand image" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand image" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand image" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand list" -l container -d 'How the source holds its blocks and tape marks' -r -f -a "tap\t'SIMH'
e11\t'Ersatz-11: SIMH without padding'
tpc\t'A 16-bit length before each block'
p7b\t'Seven-track, a flag bit on each block\'s first character'
aws\t'AWSTAPE'
het\t'Hercules: AWS with compressed blocks'
faketape\t'FLEX-ES FakeTape'
flat\t'A whole reel copied without its framing'
file\t'A plain disk file'"
complete -c unspool -n "__fish_unspool_using_subcommand list" -l encoding -d 'The character code of the files' -r -f -a "ascii\t'ASCII'
ebcdic-037\t'EBCDIC, United States and Canada'
ebcdic-273\t'EBCDIC, Germany and Austria'
ebcdic-285\t'EBCDIC, United Kingdom'
ebcdic-500\t'EBCDIC, international'
ebcdic-1047\t'EBCDIC, Unix on IBM mainframes'
ebcdic-1140\t'EBCDIC, as 037 with the euro sign'
bcd\t'Seven-track BCD'
bcd-7090\t'Seven-track BCD in the order of the IBM 7090\'s memory'
utf-8\t'UTF-8'
utf-16le\t'UTF-16, low byte first'
utf-16be\t'UTF-16, high byte first'
windows-1252\t'Windows-1252, which includes Latin-1'
binary\t'Not text'"
complete -c unspool -n "__fish_unspool_using_subcommand list" -l record-format -d 'How records are laid in blocks' -r -f -a "F\t'Fixed length, one to a block'
FB\t'Fixed length, blocked'
U\t'One record to a block'
V\t'IBM variable length'
VB\t'IBM variable length, blocked'
VS\t'IBM spanned'
VBS\t'IBM spanned, blocked'
D\t'ANSI variable length, with record control words'
S\t'ANSI spanned'
lines\t'Text with line ends'
stream\t'Bytes with no records in them'"
complete -c unspool -n "__fish_unspool_using_subcommand list" -l record-length -d 'The length of a fixed record' -r
complete -c unspool -n "__fish_unspool_using_subcommand list" -l read-as -d 'The survey format of the files' -r -f -a "hydrosweep-ds\t''
ukooa-p2\t''
nodef-1\t''
elac-xse\t''
swathplus\t''
ukooa-p1\t''
mgd77\t''
seg-y\t''"
complete -c unspool -n "__fish_unspool_using_subcommand list" -l crs -d 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string' -r
complete -c unspool -n "__fish_unspool_using_subcommand list" -l century -d 'Century of two-digit years, as its first two digits: 19 or 20' -r
complete -c unspool -n "__fish_unspool_using_subcommand list" -l mounting -d 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow' -r
complete -c unspool -n "__fish_unspool_using_subcommand list" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand list" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand list" -l labels -d 'Print the text of every label too'
complete -c unspool -n "__fish_unspool_using_subcommand list" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand list" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand list" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand list" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand verify" -l container -d 'How the source holds its blocks and tape marks' -r -f -a "tap\t'SIMH'
e11\t'Ersatz-11: SIMH without padding'
tpc\t'A 16-bit length before each block'
p7b\t'Seven-track, a flag bit on each block\'s first character'
aws\t'AWSTAPE'
het\t'Hercules: AWS with compressed blocks'
faketape\t'FLEX-ES FakeTape'
flat\t'A whole reel copied without its framing'
file\t'A plain disk file'"
complete -c unspool -n "__fish_unspool_using_subcommand verify" -l encoding -d 'The character code of the files' -r -f -a "ascii\t'ASCII'
ebcdic-037\t'EBCDIC, United States and Canada'
ebcdic-273\t'EBCDIC, Germany and Austria'
ebcdic-285\t'EBCDIC, United Kingdom'
ebcdic-500\t'EBCDIC, international'
ebcdic-1047\t'EBCDIC, Unix on IBM mainframes'
ebcdic-1140\t'EBCDIC, as 037 with the euro sign'
bcd\t'Seven-track BCD'
bcd-7090\t'Seven-track BCD in the order of the IBM 7090\'s memory'
utf-8\t'UTF-8'
utf-16le\t'UTF-16, low byte first'
utf-16be\t'UTF-16, high byte first'
windows-1252\t'Windows-1252, which includes Latin-1'
binary\t'Not text'"
complete -c unspool -n "__fish_unspool_using_subcommand verify" -l record-format -d 'How records are laid in blocks' -r -f -a "F\t'Fixed length, one to a block'
FB\t'Fixed length, blocked'
U\t'One record to a block'
V\t'IBM variable length'
VB\t'IBM variable length, blocked'
VS\t'IBM spanned'
VBS\t'IBM spanned, blocked'
D\t'ANSI variable length, with record control words'
S\t'ANSI spanned'
lines\t'Text with line ends'
stream\t'Bytes with no records in them'"
complete -c unspool -n "__fish_unspool_using_subcommand verify" -l record-length -d 'The length of a fixed record' -r
complete -c unspool -n "__fish_unspool_using_subcommand verify" -l read-as -d 'The survey format of the files' -r -f -a "hydrosweep-ds\t''
ukooa-p2\t''
nodef-1\t''
elac-xse\t''
swathplus\t''
ukooa-p1\t''
mgd77\t''
seg-y\t''"
complete -c unspool -n "__fish_unspool_using_subcommand verify" -l crs -d 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string' -r
complete -c unspool -n "__fish_unspool_using_subcommand verify" -l century -d 'Century of two-digit years, as its first two digits: 19 or 20' -r
complete -c unspool -n "__fish_unspool_using_subcommand verify" -l mounting -d 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow' -r
complete -c unspool -n "__fish_unspool_using_subcommand verify" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand verify" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand verify" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand verify" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand verify" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand verify" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l file -d 'Only this file, numbered from 1 as `list` shows' -r
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l container -d 'How the source holds its blocks and tape marks' -r -f -a "tap\t'SIMH'
e11\t'Ersatz-11: SIMH without padding'
tpc\t'A 16-bit length before each block'
p7b\t'Seven-track, a flag bit on each block\'s first character'
aws\t'AWSTAPE'
het\t'Hercules: AWS with compressed blocks'
faketape\t'FLEX-ES FakeTape'
flat\t'A whole reel copied without its framing'
file\t'A plain disk file'"
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l encoding -d 'The character code of the files' -r -f -a "ascii\t'ASCII'
ebcdic-037\t'EBCDIC, United States and Canada'
ebcdic-273\t'EBCDIC, Germany and Austria'
ebcdic-285\t'EBCDIC, United Kingdom'
ebcdic-500\t'EBCDIC, international'
ebcdic-1047\t'EBCDIC, Unix on IBM mainframes'
ebcdic-1140\t'EBCDIC, as 037 with the euro sign'
bcd\t'Seven-track BCD'
bcd-7090\t'Seven-track BCD in the order of the IBM 7090\'s memory'
utf-8\t'UTF-8'
utf-16le\t'UTF-16, low byte first'
utf-16be\t'UTF-16, high byte first'
windows-1252\t'Windows-1252, which includes Latin-1'
binary\t'Not text'"
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l record-format -d 'How records are laid in blocks' -r -f -a "F\t'Fixed length, one to a block'
FB\t'Fixed length, blocked'
U\t'One record to a block'
V\t'IBM variable length'
VB\t'IBM variable length, blocked'
VS\t'IBM spanned'
VBS\t'IBM spanned, blocked'
D\t'ANSI variable length, with record control words'
S\t'ANSI spanned'
lines\t'Text with line ends'
stream\t'Bytes with no records in them'"
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l record-length -d 'The length of a fixed record' -r
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l read-as -d 'The survey format of the files' -r -f -a "hydrosweep-ds\t''
ukooa-p2\t''
nodef-1\t''
elac-xse\t''
swathplus\t''
ukooa-p1\t''
mgd77\t''
seg-y\t''"
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l crs -d 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string' -r
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l century -d 'Century of two-digit years, as its first two digits: 19 or 20' -r
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l mounting -d 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow' -r
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand dump" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l blocks -d 'Print the blocks instead, in hexadecimal beside their text'
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand dump" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand dump" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand dump" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l file -d 'Only this file, numbered from 1 as `list` shows' -r
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l as -d 'What to write of each file' -r -f -a "raw\t'The blocks joined'
records\t'The same without control words and padding'
text\t'UTF-8, a line a record'"
complete -c unspool -n "__fish_unspool_using_subcommand extract" -s o -l output -d 'The folder to write into, or - for standard output' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l container -d 'How the source holds its blocks and tape marks' -r -f -a "tap\t'SIMH'
e11\t'Ersatz-11: SIMH without padding'
tpc\t'A 16-bit length before each block'
p7b\t'Seven-track, a flag bit on each block\'s first character'
aws\t'AWSTAPE'
het\t'Hercules: AWS with compressed blocks'
faketape\t'FLEX-ES FakeTape'
flat\t'A whole reel copied without its framing'
file\t'A plain disk file'"
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l encoding -d 'The character code of the files' -r -f -a "ascii\t'ASCII'
ebcdic-037\t'EBCDIC, United States and Canada'
ebcdic-273\t'EBCDIC, Germany and Austria'
ebcdic-285\t'EBCDIC, United Kingdom'
ebcdic-500\t'EBCDIC, international'
ebcdic-1047\t'EBCDIC, Unix on IBM mainframes'
ebcdic-1140\t'EBCDIC, as 037 with the euro sign'
bcd\t'Seven-track BCD'
bcd-7090\t'Seven-track BCD in the order of the IBM 7090\'s memory'
utf-8\t'UTF-8'
utf-16le\t'UTF-16, low byte first'
utf-16be\t'UTF-16, high byte first'
windows-1252\t'Windows-1252, which includes Latin-1'
binary\t'Not text'"
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l record-format -d 'How records are laid in blocks' -r -f -a "F\t'Fixed length, one to a block'
FB\t'Fixed length, blocked'
U\t'One record to a block'
V\t'IBM variable length'
VB\t'IBM variable length, blocked'
VS\t'IBM spanned'
VBS\t'IBM spanned, blocked'
D\t'ANSI variable length, with record control words'
S\t'ANSI spanned'
lines\t'Text with line ends'
stream\t'Bytes with no records in them'"
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l record-length -d 'The length of a fixed record' -r
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l read-as -d 'The survey format of the files' -r -f -a "hydrosweep-ds\t''
ukooa-p2\t''
nodef-1\t''
elac-xse\t''
swathplus\t''
ukooa-p1\t''
mgd77\t''
seg-y\t''"
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l crs -d 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string' -r
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l century -d 'Century of two-digit years, as its first two digits: 19 or 20' -r
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l mounting -d 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow' -r
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand extract" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand extract" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand extract" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand extract" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand export" -l as -d 'How to write it' -r -f -a "csv\t'Every column, with a header'
geojson\t'Points; for the track, lines'
xyz\t'Longitude, latitude and depth, parted by blanks'"
complete -c unspool -n "__fish_unspool_using_subcommand export" -s o -l output -d 'The file to write [default: standard output]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand export" -l from -d 'Records from the start of this year, month, day or time, in UTC: 1991, 1991-03, 1991-03-29T09:25' -r
complete -c unspool -n "__fish_unspool_using_subcommand export" -l to -d 'Records up to the end of this year, month, day or time' -r
complete -c unspool -n "__fish_unspool_using_subcommand export" -l bbox -d 'Records in this box; W greater than E crosses the antimeridian' -r
complete -c unspool -n "__fish_unspool_using_subcommand export" -l near -d 'Records within --radius of this place: 134.5,32.25 or 134°30\'E,32°15\'N' -r
complete -c unspool -n "__fish_unspool_using_subcommand export" -l radius -d 'Geodesic distance from --near: 500m, 50km or 12nm' -r
complete -c unspool -n "__fish_unspool_using_subcommand export" -l format -d 'Surveys in any of these formats' -r -f -a "hydrosweep-ds\t''
ukooa-p2\t''
nodef-1\t''
elac-xse\t''
swathplus\t''
ukooa-p1\t''
mgd77\t''
seg-y\t''"
complete -c unspool -n "__fish_unspool_using_subcommand export" -l name -d 'Surveys with this text, in any case, in the name of the cruise, vessel, file or reel' -r
complete -c unspool -n "__fish_unspool_using_subcommand export" -l container -d 'How the source holds its blocks and tape marks' -r -f -a "tap\t'SIMH'
e11\t'Ersatz-11: SIMH without padding'
tpc\t'A 16-bit length before each block'
p7b\t'Seven-track, a flag bit on each block\'s first character'
aws\t'AWSTAPE'
het\t'Hercules: AWS with compressed blocks'
faketape\t'FLEX-ES FakeTape'
flat\t'A whole reel copied without its framing'
file\t'A plain disk file'"
complete -c unspool -n "__fish_unspool_using_subcommand export" -l encoding -d 'The character code of the files' -r -f -a "ascii\t'ASCII'
ebcdic-037\t'EBCDIC, United States and Canada'
ebcdic-273\t'EBCDIC, Germany and Austria'
ebcdic-285\t'EBCDIC, United Kingdom'
ebcdic-500\t'EBCDIC, international'
ebcdic-1047\t'EBCDIC, Unix on IBM mainframes'
ebcdic-1140\t'EBCDIC, as 037 with the euro sign'
bcd\t'Seven-track BCD'
bcd-7090\t'Seven-track BCD in the order of the IBM 7090\'s memory'
utf-8\t'UTF-8'
utf-16le\t'UTF-16, low byte first'
utf-16be\t'UTF-16, high byte first'
windows-1252\t'Windows-1252, which includes Latin-1'
binary\t'Not text'"
complete -c unspool -n "__fish_unspool_using_subcommand export" -l record-format -d 'How records are laid in blocks' -r -f -a "F\t'Fixed length, one to a block'
FB\t'Fixed length, blocked'
U\t'One record to a block'
V\t'IBM variable length'
VB\t'IBM variable length, blocked'
VS\t'IBM spanned'
VBS\t'IBM spanned, blocked'
D\t'ANSI variable length, with record control words'
S\t'ANSI spanned'
lines\t'Text with line ends'
stream\t'Bytes with no records in them'"
complete -c unspool -n "__fish_unspool_using_subcommand export" -l record-length -d 'The length of a fixed record' -r
complete -c unspool -n "__fish_unspool_using_subcommand export" -l read-as -d 'The survey format of the files' -r -f -a "hydrosweep-ds\t''
ukooa-p2\t''
nodef-1\t''
elac-xse\t''
swathplus\t''
ukooa-p1\t''
mgd77\t''
seg-y\t''"
complete -c unspool -n "__fish_unspool_using_subcommand export" -l crs -d 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string' -r
complete -c unspool -n "__fish_unspool_using_subcommand export" -l century -d 'Century of two-digit years, as its first two digits: 19 or 20' -r
complete -c unspool -n "__fish_unspool_using_subcommand export" -l mounting -d 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow' -r
complete -c unspool -n "__fish_unspool_using_subcommand export" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand export" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand export" -l all -d 'Add the rows that are suspect, rejected or from calibration'
complete -c unspool -n "__fish_unspool_using_subcommand export" -l damaged -d 'Surveys that are not intact'
complete -c unspool -n "__fish_unspool_using_subcommand export" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand export" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand export" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand export" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand convert" -l to -d 'The container to write [default: by OUT\'s extension]' -r -f -a "tap\t'SIMH, the only one that can flag a block as bad'
aws\t'AWSTAPE'
het\t'Hercules, compressed with zlib'"
complete -c unspool -n "__fish_unspool_using_subcommand convert" -l container -d 'How the source holds its blocks and tape marks' -r -f -a "tap\t'SIMH'
e11\t'Ersatz-11: SIMH without padding'
tpc\t'A 16-bit length before each block'
p7b\t'Seven-track, a flag bit on each block\'s first character'
aws\t'AWSTAPE'
het\t'Hercules: AWS with compressed blocks'
faketape\t'FLEX-ES FakeTape'
flat\t'A whole reel copied without its framing'
file\t'A plain disk file'"
complete -c unspool -n "__fish_unspool_using_subcommand convert" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand convert" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand convert" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand convert" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand convert" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand convert" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand merge" -s o -l output -d 'The image to write' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand merge" -l to -d 'The container to write [default: by OUT\'s extension, or else tap]' -r -f -a "tap\t'SIMH, the only one that can flag a block as bad'
aws\t'AWSTAPE'
het\t'Hercules, compressed with zlib'"
complete -c unspool -n "__fish_unspool_using_subcommand merge" -l container -d 'Read every source as this container, whatever it looks like' -r -f -a "tap\t'SIMH'
e11\t'Ersatz-11: SIMH without padding'
tpc\t'A 16-bit length before each block'
p7b\t'Seven-track, a flag bit on each block\'s first character'
aws\t'AWSTAPE'
het\t'Hercules: AWS with compressed blocks'
faketape\t'FLEX-ES FakeTape'
flat\t'A whole reel copied without its framing'
file\t'A plain disk file'"
complete -c unspool -n "__fish_unspool_using_subcommand merge" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand merge" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand merge" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand merge" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand merge" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand merge" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand index" -l container -d 'How the source holds its blocks and tape marks' -r -f -a "tap\t'SIMH'
e11\t'Ersatz-11: SIMH without padding'
tpc\t'A 16-bit length before each block'
p7b\t'Seven-track, a flag bit on each block\'s first character'
aws\t'AWSTAPE'
het\t'Hercules: AWS with compressed blocks'
faketape\t'FLEX-ES FakeTape'
flat\t'A whole reel copied without its framing'
file\t'A plain disk file'"
complete -c unspool -n "__fish_unspool_using_subcommand index" -l encoding -d 'The character code of the files' -r -f -a "ascii\t'ASCII'
ebcdic-037\t'EBCDIC, United States and Canada'
ebcdic-273\t'EBCDIC, Germany and Austria'
ebcdic-285\t'EBCDIC, United Kingdom'
ebcdic-500\t'EBCDIC, international'
ebcdic-1047\t'EBCDIC, Unix on IBM mainframes'
ebcdic-1140\t'EBCDIC, as 037 with the euro sign'
bcd\t'Seven-track BCD'
bcd-7090\t'Seven-track BCD in the order of the IBM 7090\'s memory'
utf-8\t'UTF-8'
utf-16le\t'UTF-16, low byte first'
utf-16be\t'UTF-16, high byte first'
windows-1252\t'Windows-1252, which includes Latin-1'
binary\t'Not text'"
complete -c unspool -n "__fish_unspool_using_subcommand index" -l record-format -d 'How records are laid in blocks' -r -f -a "F\t'Fixed length, one to a block'
FB\t'Fixed length, blocked'
U\t'One record to a block'
V\t'IBM variable length'
VB\t'IBM variable length, blocked'
VS\t'IBM spanned'
VBS\t'IBM spanned, blocked'
D\t'ANSI variable length, with record control words'
S\t'ANSI spanned'
lines\t'Text with line ends'
stream\t'Bytes with no records in them'"
complete -c unspool -n "__fish_unspool_using_subcommand index" -l record-length -d 'The length of a fixed record' -r
complete -c unspool -n "__fish_unspool_using_subcommand index" -l read-as -d 'The survey format of the files' -r -f -a "hydrosweep-ds\t''
ukooa-p2\t''
nodef-1\t''
elac-xse\t''
swathplus\t''
ukooa-p1\t''
mgd77\t''
seg-y\t''"
complete -c unspool -n "__fish_unspool_using_subcommand index" -l crs -d 'Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string' -r
complete -c unspool -n "__fish_unspool_using_subcommand index" -l century -d 'Century of two-digit years, as its first two digits: 19 or 20' -r
complete -c unspool -n "__fish_unspool_using_subcommand index" -l mounting -d 'A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow' -r
complete -c unspool -n "__fish_unspool_using_subcommand index" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand index" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand index" -l prune -d 'Drop the sources that no longer exist'
complete -c unspool -n "__fish_unspool_using_subcommand index" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand index" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand index" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand index" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand query" -l as -d 'How to print [default: table, or csv with --records]' -r -f -a "table\t''
csv\t''
geojson\t''"
complete -c unspool -n "__fish_unspool_using_subcommand query" -l from -d 'Records from the start of this year, month, day or time, in UTC: 1991, 1991-03, 1991-03-29T09:25' -r
complete -c unspool -n "__fish_unspool_using_subcommand query" -l to -d 'Records up to the end of this year, month, day or time' -r
complete -c unspool -n "__fish_unspool_using_subcommand query" -l bbox -d 'Records in this box; W greater than E crosses the antimeridian' -r
complete -c unspool -n "__fish_unspool_using_subcommand query" -l near -d 'Records within --radius of this place: 134.5,32.25 or 134°30\'E,32°15\'N' -r
complete -c unspool -n "__fish_unspool_using_subcommand query" -l radius -d 'Geodesic distance from --near: 500m, 50km or 12nm' -r
complete -c unspool -n "__fish_unspool_using_subcommand query" -l format -d 'Surveys in any of these formats' -r -f -a "hydrosweep-ds\t''
ukooa-p2\t''
nodef-1\t''
elac-xse\t''
swathplus\t''
ukooa-p1\t''
mgd77\t''
seg-y\t''"
complete -c unspool -n "__fish_unspool_using_subcommand query" -l name -d 'Surveys with this text, in any case, in the name of the cruise, vessel, file or reel' -r
complete -c unspool -n "__fish_unspool_using_subcommand query" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand query" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand query" -l records -d 'List the matching records, not their surveys'
complete -c unspool -n "__fish_unspool_using_subcommand query" -l damaged -d 'Surveys that are not intact'
complete -c unspool -n "__fish_unspool_using_subcommand query" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand query" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand query" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand query" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand report" -s o -l output -d 'The page to write, or - for standard output' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand report" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand report" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand report" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand report" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand report" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand report" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand manual" -s o -l output -d 'The folder to write into' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand manual" -l completions -d 'Print the completions for one shell instead' -r -f -a "bash\t''
elvish\t''
fish\t''
powershell\t''
zsh\t''"
complete -c unspool -n "__fish_unspool_using_subcommand manual" -l catalog -d 'The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]' -r -F
complete -c unspool -n "__fish_unspool_using_subcommand manual" -s j -l jobs -d 'How many sources to read at once [default: one for each core]' -r
complete -c unspool -n "__fish_unspool_using_subcommand manual" -l json -d 'Report in JSON'
complete -c unspool -n "__fish_unspool_using_subcommand manual" -l force -d 'Overwrite what is in the way'
complete -c unspool -n "__fish_unspool_using_subcommand manual" -s q -l quiet -d 'Show no progress, summaries or warnings'
complete -c unspool -n "__fish_unspool_using_subcommand manual" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "recover" -d 'The main job: extract every file, catalog it and write a report, in one pass'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "image" -d 'Read a reel from a tape drive into an image'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "list" -d 'Show a source\'s volume, files, labels, formats and damage'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "verify" -d 'Check every layer of each source; the exit status is 3 if any is damaged'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "dump" -d 'Print every record with every field decoded, as JSON Lines'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "extract" -d 'Write a source\'s files out'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "export" -d 'Write soundings, tracks or profiles as CSV, GeoJSON or XYZ'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "convert" -d 'Write a well-formed image of a tape; the exit status is 3 if its container is damaged'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "merge" -d 'Make one best image from several reads of a reel'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "index" -d 'Catalog sources without extracting them'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "query" -d 'Find surveys in the catalog by time, place, format, name or state'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "report" -d 'Write the catalog as one HTML page, with a map, that works offline'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "manual" -d 'Write the man pages and shell completions'
complete -c unspool -n "__fish_unspool_using_subcommand help; and not __fish_seen_subcommand_from recover image list verify dump extract export convert merge index query report manual help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
