"""Writes a folder of sound inputs for each group of readers of tools/fuzz/readers.cpp into the working directory."""
import pathlib

POLYGON = '{"type":"MultiPolygon","crs":"EPSG:32635","coordinates":[[[[0,0],[4,0],[4,4]],[[2,1],[3,1],[3,2]]]]}'
TEXTS = {
    "case": ['network.sets.a.length={rate=2}\nseed = 1\n[network]\nbox = { min = [0.0, 1] } # c\n'
             '[[network.sets]]\nname = "a"\ncount = 2\n[domain]\npolygon = [[0, 0], [1, 1]]\n',
             '\n[network]\ntraces = "a\\w.csv"\n', "network.sets.0=\n[[network.sets]]\nname = '''a'''\n"],
    "table": ['Title\n#id,x0,y0,x1,y1,set,aperture (mm),transmissivity\n1,0,0,1.5,1,"a ""b""",2,1e-6\nTotal,1\n',
              "sep=;\r\nFID;PT_X;PT_Y\r\n-;m;ft\r\n1;1.000,5;0\r\n1;2;3\r\n", "0\t0\t1\t1\t2\t0\n3\t3\t4\t4\tNaN\n",
              "0,0,0,2,1,1\n0,0,0,2,0,0,2,1,1,0,1,1\n", "\ufeffx1 y1 x2 y2\n0 0 1 1\n"],
    "catalog": ["id,x,y,depth_km\na,1,2,3\nb,,,\n", "lat;lon;z (m)\n45,1;10,2;-4\n45;10;5\n", "1 2 3\n"],
    "borehole": ["hole,depth,alpha,beta,dip,dip_dir\na,1,30,40,50,60\na,5,20,,,\n@@@@hole,depth,azimuth,dip\n"
                 "a,0,10,-60\na,9,20,-50\n@@@@hole,from,to,domain\na,0,8,granite\n"],
    "area": [POLYGON, "ring,x,y\n1,0,0\n1,4,0\n1,4,4\n2,2,1\n2,3,1\n2,3,2\n"],
    "geojson": [POLYGON, '{"crs":{"properties":{"name":"EPSG::32635"}},"features":[{"type":"Feature","properties":'
                '{"set":1,"aperture":0.1},"geometry":{"type":"GeometryCollection","geometries":'
                '[{"type":"MultiLineString","coordinates":[[[0,0,1],[1,1,1]]]}]}}]}'],
    "fab": ['BEGIN FORMAT\nXAxis = South\nLength_Unit = Feet\nScale = 100\nNo_Fractures = 1\nEND FORMAT\n'
            'BEGIN PROPERTIES\nProp1 = (Real*4) "Transmissivity"\nProp2 = "Permeability"\nEND PROPERTIES\n'
            'BEGIN SETS\nSet1 = "a"\nEND SETS\nBEGIN FRACTURE\n1 3 1 1e-6 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n0 0 0 1\n'
            'END FRACTURE\nBEGIN TESSFRACTURE\n1 3 1 1\n1 0 0 0\n2 1 0 0\n3 0 1 0\n1 1 2 3 0 1 2\nEND TESSFRACTURE\n'],
    "dfnworks": ["nPolygons: 1\n4 {0, 0, 0} {2, 0, 0} {2, 1, 1} {0, 1, 1}\n"],
    "hints": ["seed=10^3\nseed = 2,5 x 10^-3\n", '\n[network]\ntraces = ["a", b]\n', "\nseed = [.5, True]\n"],
    "solids": ["0,0,0,9,9,9\n5,5,5,3,2,0,0.5,1.04,16\n",
               "x,y,depth,strike,dip,radius,semi_minor,rake\n1,2,3,N30E,60SE,2,1,5\n",
               "xc,yc,zc,nx,ny,nz,diameter\n1,2,3,0,1,1,2\n", 'WKT;set\n"LINESTRING (0 3,1 3)";a\n',
               "Easting1_UTM33N_m,Northing1,Easting2,Northing2\n0.123,1.457,7.891,9.013\n"],
    "svg": ['<?xml version="1.0" encoding="latin1"?><svg xmlns="s" viewBox="0 0 9 8"><style>.a{stroke:red}</style>'
            '<g id="b" transform="rotate(9,1,2) matrix(1 0 0 1 0 0) skewX(3)"><line class="a" x2="1mm" y2="3"/>'
            '<path style="display:inline" d="m1,1h2v1c1 1 2 1 3 0s1 1 2 0q1 1 2 0t1 1a2 3 9 0 1 1 1M0 0L1 0 1 1z"/></g>'
            '<polyline points="0,0 1,1"/><rect width="2" height="1"/><circle cx="5" r="1"/><use/></svg>'],
    "las": ["~V\nVERS. 2.0 :\nWRAP. YES :\n~W\nSTRT.F 1 :\nSTEP.F 1 :\nNULL. -999.25 :\n"
            "~C\nDEPT. :\nDIP.DEG :\nAZI.DEG :\n"
            "~A\n1\n20 30\n2\n-999.25 -999.25\n3\n5 6\n",
            "~V\nDLM. COMMA :\n~Log_Definition\nMD.M :\nALPHA. :\n~Log_Data | Log_Definition\n1,20\n2,30\n"],
    "events": ['<q:quakeml><eventParameters><event><preferredOriginID>a</preferredOriginID><type>x</type>'
               '<origin publicID="a"><latitude><value>47</value></latitude><longitude><value>8</value></longitude>'
               '<depth><value>3</value></depth></origin></event></eventParameters></q:quakeml>',
               "1 47 8 3.1 5 6 100 1 1 1 2024 3 1 1 1 1 1 1\n2 47.1 8 3.2 7 8 200 1 1 1 2024 3 1 1 1 1 1 1\n",
               "LAT,LON,DEPTH,X,Y,Z\n47°1'N,8W,3,1,2,0\n47,8,3.1,2,3,100\n"],
    "angles": ["Depth_MD_ft,strike/dip\n1,N30E/60SE\n2,120°/45\n@@@@md,incl,azn\n0,5,1\n9,6,2\n0,5.1,1\n"],
}
GROUPS = {"case": "case hints", "maps": "table area geojson fab dfnworks solids svg",
          "logs": "catalog borehole las events angles"}

for group, kinds in GROUPS.items():
    texts = [text for kind in kinds.split() for text in TEXTS[kind]]
    pathlib.Path(group).mkdir(exist_ok=True)
    for number, content in enumerate([text.encode() for text in texts] + [texts[0].encode("utf-16")]):
        pathlib.Path(group, f"seed-{number}").write_bytes(content)
