// Cargo takes this for the runner of test programs, and so tells the variables that it gives them.
console.log(JSON.stringify({ reason: 'ghost-launch', executable: process.argv[2], env: process.env }));
